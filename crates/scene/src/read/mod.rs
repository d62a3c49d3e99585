//! From the text of a scene file to steps. Each step is played as it is read, so the tree itself
//! vouches for it.

mod animations;
mod assets;
mod boxes;
mod color;
mod content;
mod drawings;
mod edits;
mod fault;
mod fields;
mod fonts;
mod gradient;
mod json;
mod layers;
mod listed_fonts;
mod parser;
mod properties;
mod replace;
mod runs;
mod spelling;
mod strokes;
mod value;

use std::borrow::Cow;
use std::path::Path;

use plyfold_files::text;
use plyfold_geometry::PixelSize;
use plyfold_painter::PaintError;
use plyfold_tree::{SharedTree, Tree, TreeError};
use rustc_hash::FxHashMap;

use self::fault::Fault;
use self::json::Document;
use self::layers::Node;
use self::spelling::{shortened, suggestion};
use self::value::{Value, optional};
use crate::keywords::VERSION;
use crate::slot::Slot;
use crate::stage::{Action, Stage, Step, time_of};
use crate::{FileProblem, Scene, SceneError, SceneErrorKind, limits};

struct Reader<'a> {
    path: &'a Path,
    stage: Stage,
    /// The frames before the one that is being read.
    frames: Vec<Vec<Step>>,
    /// Those of the one that is being read.
    steps: Vec<Step>,
    /// By slot.
    nodes: Vec<Node<'a>>,
    names: FxHashMap<Cow<'a, str>, Slot>,
    trees: FxHashMap<Cow<'a, str>, (SharedTree, Slot)>,
    assets: assets::Assets<'a>,
    drawings: drawings::Drawings,
    fonts: fonts::Fonts,
    runs: runs::Runs<'a>,
    /// They wait until their tree or their edit is read, since they may follow later layers.
    animations: Vec<(Slot, Value<'a>)>,
    replacements: replace::Replacements,
    /// The time by which all animations have been seen, if there are any.
    moves_until: Option<f64>,
    /// The layer that a fault is about.
    current: Option<Slot>,
}

/// The scene, at its last frame.
pub(crate) fn scene(bytes: &[u8], path: &Path) -> Result<Scene, SceneError> {
    if bytes.len() as u64 > limits::SCENE_BYTES {
        return Err(SceneError::new(
            SceneErrorKind::Limit,
            path,
            FileProblem::TooLarge(limits::SCENE_BYTES),
        ));
    }
    let text = text::decode(bytes).map_err(|before| {
        let cause = "this is not UTF-8 or UTF-16 text; if it is a scene, save it as UTF-8";
        Fault::new(SceneErrorKind::Syntax, before.len(), cause).placed(path, &before)
    })?;
    let document = Document::parse(&text).map_err(|fault| fault.placed(path, &text))?;
    let mut reader = Reader {
        path,
        stage: Stage::new(),
        frames: Vec::new(),
        steps: Vec::new(),
        nodes: vec![Node::root(Stage::ROOT)],
        names: FxHashMap::default(),
        trees: FxHashMap::default(),
        assets: assets::Assets::default(),
        drawings: drawings::Drawings::default(),
        fonts: fonts::Fonts::default(),
        runs: runs::Runs::default(),
        animations: Vec::new(),
        replacements: replace::Replacements::default(),
        moves_until: None,
        current: None,
    };
    let (size, about) = reader
        .scene(Value {
            json: document.root(),
            field: "scene",
        })
        .map_err(|fault| {
            let mut error = fault.placed(path, &text);
            error.0.frame = Some(reader.frames.len()).filter(|&frame| frame > 0);
            error.0.layer = reader.current.and_then(|slot| reader.describe(slot));
            error
        })?;
    let Reader {
        stage,
        mut frames,
        assets,
        drawings,
        replacements,
        moves_until,
        ..
    } = reader;
    replacements.settle(&mut frames);
    if let (1, Some(seconds)) = (frames.len(), moves_until) {
        let last = (seconds / time_of(1)).ceil() as usize;
        frames.resize_with(last.min(limits::ANIMATED_FRAME) + 1, Vec::new);
    }
    Ok(Scene {
        path: path.to_owned(),
        size,
        about,
        files: assets.files,
        warnings: drawings.warnings,
        stage,
        frame: frames.len() - 1,
        frames,
        has_animations: moves_until.is_some(),
    })
}

impl<'a> Reader<'a> {
    fn scene(&mut self, scene: Value<'a>) -> Result<(PixelSize, Option<String>), Fault> {
        // A newer file has fields that are unknown here, so this comes before them.
        optional(scene.peek("version"), check_version)?;
        let names = [
            "version",
            "size",
            "background",
            "layers",
            "frames",
            "about",
            "root",
            "trees",
            "fonts",
            "$schema",
        ];
        let [
            version,
            size,
            background,
            layers,
            frames,
            about,
            root,
            trees,
            fonts,
            _,
        ] = scene.fields("a scene", &names)?;
        scene.needs("a scene", "version", version)?;
        let size = output_size(scene.needs("a scene", "size", size)?)?;
        let about = optional(about, Value::string)?.map(Cow::into_owned);
        check_layer_count(scene)?;

        optional(fonts, |fonts| self.listed_fonts(fonts))?;
        optional(trees, |trees| self.trees(trees))?;
        self.tree(Stage::ROOT, scene, [background, root, layers])?;
        self.end_frame();
        for frame in optional(frames, Value::list)?.into_iter().flatten() {
            frame
                .called("frames[…]")
                .list()?
                .try_for_each(|edit| self.edit(edit).and_then(|()| self.start_animations()))?;
            self.end_frame();
        }
        Ok((size, about))
    }

    fn end_frame(&mut self) {
        self.current = None;
        self.steps.shrink_to_fit();
        self.frames.push(std::mem::take(&mut self.steps));
    }

    /// All are declared before any is filled, as they may show each other.
    fn trees(&mut self, trees: Value<'a>) -> Result<(), Fault> {
        for (name, _) in trees.members("`trees`")? {
            if self.trees.len() == limits::TREES {
                let cause = format!("there are more trees than the limit of {}", limits::TREES);
                return Err(Fault::limit(name.json.offset(), cause));
            }
            let (tree, root) = self.stage.add_tree(Tree::new());
            self.nodes.push(Node::root(root));
            if self.trees.insert(name.string()?, (tree, root)).is_some() {
                return Err(name.fault("another tree already has this name"));
            }
        }
        for (name, tree) in trees.members("`trees`")? {
            self.current = None;
            self.tree(
                self.embedded(name)?.1,
                tree,
                tree.fields("a tree", &["background", "root", "layers"])?,
            )?;
        }
        Ok(())
    }

    fn tree(
        &mut self,
        slot: Slot,
        object: Value<'a>,
        fields: [Option<Value<'a>>; 3],
    ) -> Result<(), Fault> {
        let [background, root, layers] = fields;
        self.current = None;
        self.set_background(slot, background, object)?;
        optional(root, |root| self.set(slot, root))?;
        self.insert_all(slot, layers)?;
        self.start_animations()
    }

    /// The embedded tree that `value` names, and its root.
    fn embedded(&self, value: Value<'a>) -> Result<(SharedTree, Slot), Fault> {
        let name = value.string()?;
        self.trees.get(&name).cloned().ok_or_else(|| {
            let hint = suggestion(&name, self.trees.keys().map(|name| &**name)).unwrap_or_default();
            value.fault(format!("`trees` has no tree {:?}{hint}", shortened(&name)))
        })
    }

    /// Plays a step that comes from `object`, and keeps it.
    fn play(&mut self, slot: Slot, action: Action, object: Value<'a>) -> Result<(), Fault> {
        let step = Step { slot, action };
        self.watch_replaced(&step);
        self.stage.play(&step).map_err(|error| match error {
            PaintError::Tree(TreeError::Invalid { field, problem, .. }) => {
                let outermost = field.split('.').next().unwrap_or(field);
                object
                    .peek(outermost)
                    .unwrap_or(object)
                    .fault(format!("`{field}` {problem}"))
            }
            _ => object.fault(error),
        })?;
        self.steps.push(step);
        Ok(())
    }
}

fn check_version(version: Value<'_>) -> Result<(), Fault> {
    match version.number()? {
        number if number == VERSION as f64 => Ok(()),
        number if number > VERSION as f64 => {
            let cause = format!(
                "the file is of version {number}, but this plyfold reads version {VERSION}: update plyfold"
            );
            Err(Fault::new(
                SceneErrorKind::Version,
                version.json.offset(),
                cause,
            ))
        }
        _ => Err(version.must_be(&VERSION.to_string())),
    }
}

fn output_size(size: Value<'_>) -> Result<PixelSize, Fault> {
    let side = |side: Value<'_>| {
        side.number_where("whole numbers from 1", |side| {
            side >= 1.0 && side.fract() == 0.0
        })
    };
    let [width, height] = size.array("[width, height]", side)?;
    limits::check_output(width, height).map_err(|cause| Fault::limit(size.json.offset(), cause))?;
    Ok(PixelSize::new(width as u32, height as u32))
}

/// Counts the layers before any is built.
fn check_layer_count(scene: Value<'_>) -> Result<(), Fault> {
    let layers_in = |object: Value<'_>| {
        object
            .peek("layers")
            .map_or(0, |list| list.json.children().count())
            + usize::from(object.peek("insert").is_some())
    };
    let count: usize = scene
        .json
        .objects()
        .map(|json| layers_in(Value { json, ..scene }))
        .sum();
    if count > limits::LAYERS {
        let cause = format!(
            "the scene has {count} layers, past the limit of {}",
            limits::LAYERS
        );
        return Err(Fault::limit(scene.json.offset(), cause));
    }
    Ok(())
}
