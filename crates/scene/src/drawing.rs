//! An SVG file as a scene of its own.

use std::path::Path;

use plyfold_geometry::{Color, PixelSize, Rect};
use plyfold_svg::{Drawing, Options, SvgError, SvgErrorKind, Warning};
use plyfold_tree::Layer;

use crate::stage::{Action, Stage, Step};
use crate::{Scene, SceneError, SceneErrorKind, limits};

/// A drawing that is larger by itself, as maps and plans often are, is shrunk to this.
const LONGEST_OWN_SIDE: f64 = 8192.0;

/// A file that is named as one but is damaged gets the errors of one too.
pub(crate) fn is_drawing(bytes: &[u8], path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let is_named_so = ["svg", "svgz"]
        .iter()
        .any(|it| extension.eq_ignore_ascii_case(it));
    plyfold_svg::is_svg(bytes) || (is_named_so && !bytes.trim_ascii_start().starts_with(b"{"))
}

/// One frame, over white, at `size` or else at the drawing's own.
pub(crate) fn scene(
    bytes: &[u8],
    path: &Path,
    size: Option<PixelSize>,
) -> Result<Scene, SceneError> {
    let mut options = Options::default();
    options.size = size.map(|size| size.to_f64().cast_unit());
    let mut drawing = Drawing::parse(bytes, path, &options).map_err(scene_error)?;
    let mut warnings = Vec::new();
    let own = drawing.size();
    let shrink = LONGEST_OWN_SIDE / own.width.max(own.height);
    if size.is_none() && shrink < 1.0 {
        let shown = (own * shrink).round().max((1.0, 1.0).into());
        let [own_size, new_size] = [own, shown].map(|it| format!("{} × {}", it.width, it.height));
        warnings.push(Warning::new(
            path,
            format!("it is {own_size}, and is shown at {new_size}"),
        ));
        drawing = Drawing::parse(bytes, path, &options.with_size(shown)).map_err(scene_error)?;
    }
    warnings.extend_from_slice(drawing.warnings());

    // A length in other units is a little off the whole number that was meant.
    let side = |side: f64| (side - 1e-3).ceil().max(1.0);
    let (width, height) = (side(drawing.size().width), side(drawing.size().height));
    limits::check_output(width, height)
        .map_err(|cause| SceneError::new(SceneErrorKind::Limit, path, cause))?;

    let root = Layer::group().with_clip(Rect::from_size(drawing.size()));
    let files = drawing.files().to_vec();
    let mut stage = Stage::with_tree(drawing.into_tree());
    let mut steps = stage.steps_that_fill(Stage::ROOT);
    for action in [
        Action::Background(Color::WHITE),
        Action::Replace(Box::new(root)),
    ] {
        let step = Step {
            slot: Stage::ROOT,
            action,
        };
        stage
            .play(&step)
            .map_err(|error| SceneError::new(SceneErrorKind::Invalid, path, error))?;
        steps.push(step);
    }
    Ok(Scene {
        path: path.to_owned(),
        size: PixelSize::new(width as u32, height as u32),
        about: None,
        files,
        warnings,
        stage,
        frames: vec![steps],
        frame: 0,
        has_animations: false,
    })
}

pub(crate) fn kind_of(error: &SvgError) -> SceneErrorKind {
    match error.kind {
        SvgErrorKind::File => SceneErrorKind::File,
        SvgErrorKind::Syntax => SceneErrorKind::Syntax,
        SvgErrorKind::Limit => SceneErrorKind::Limit,
        _ => SceneErrorKind::Invalid,
    }
}

fn scene_error(cause: SvgError) -> SceneError {
    let mut error = SceneError::new(kind_of(&cause), &cause.file, &cause.cause);
    error.0.position = cause.position;
    error
}
