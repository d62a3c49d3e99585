//! Saving a live tree, with its images and later edits, as a scene file.

mod assets;
mod fields;
mod fonts;
mod json;
mod mirror;
mod room;
mod values;

use std::path::{Path, PathBuf};

use plyfold_geometry::PixelSize;
use plyfold_tree::{Forest, Image, ImageId, Tree, TreeId};
use rustc_hash::{FxHashMap, FxHashSet};

use self::assets::Assets;
use self::fonts::Fonts;
use self::mirror::Mirror;
use self::room::Room;
use crate::keywords::VERSION;
use crate::{FileError, FileProblem, limits, write_file};

/// Records a tree frame by frame, as a scene file that replays to the same pixels.
///
/// Animations and scrolling are recorded as the values that each frame shows, so any clock, spring
/// or gesture replays exactly.
///
/// Images, videos and fonts go into a folder beside the file, `NAME.files`, as they are met. They are
/// named after their content, so an earlier capture at the same path stays whole until
/// [`save`](Self::save) replaces it.
///
/// ```
/// use plyfold_geometry::{Color, PixelSize, rect};
/// use plyfold_scene::{Capture, Scene};
/// use plyfold_tree::{Layer, Tree};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("fade.json");
/// let mut tree = Tree::new();
/// let card = tree.insert(tree.root(), Layer::color(Color::BLACK, rect(0.0, 0.0, 20.0, 20.0)))?;
/// let mut capture = Capture::new(&path, PixelSize::new(64, 64));
/// capture.record(&tree)?;
/// tree.set_opacity(card, 0.5)?;
/// capture.record(&tree)?;
/// capture.save()?;
/// assert_eq!(Scene::load(&path)?.frame_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Capture {
    path: PathBuf,
    size: PixelSize,
    writer: Writer,
    host: Option<Mirror>,
    embedded: FxHashMap<TreeId, Mirror>,
    /// The host's members as they were in frame 0, once there is one.
    first_frame: Option<String>,
    /// The members of `trees`.
    trees: Vec<String>,
    frames: Vec<String>,
    has_failed: bool,
}

/// What the mirrors of all trees share.
struct Writer {
    assets: Assets,
    fonts: Fonts,
    room: Room,
    /// Every name that a layer ever had in the file.
    layer_names: FxHashSet<String>,
    tree_names: FxHashMap<TreeId, String>,
    /// The edits of the frame being recorded.
    edits: Vec<String>,
}

impl Capture {
    /// A capture of no frames yet, for an output of `size`.
    pub fn new(path: impl AsRef<Path>, size: PixelSize) -> Self {
        let path = path.as_ref();
        let writer = Writer {
            assets: Assets::beside(path),
            fonts: Fonts::default(),
            room: Room::default(),
            layer_names: FxHashSet::default(),
            tree_names: FxHashMap::default(),
            edits: Vec::new(),
        };
        Self {
            path: path.to_owned(),
            size,
            writer,
            host: None,
            embedded: FxHashMap::default(),
            first_frame: None,
            trees: Vec::new(),
            frames: Vec::new(),
            has_failed: false,
        }
    }

    /// Gives the texels of an external texture, which no tree holds. Call it again when they have
    /// changed.
    pub fn bind_external(&mut self, id: ImageId, texels: Image) {
        self.writer.assets.externals.insert(id, texels);
    }

    /// How many frames were recorded.
    pub fn frame_count(&self) -> usize {
        self.frames.len() + usize::from(self.first_frame.is_some())
    }

    /// Adds a frame that shows `tree` as it is now, unless that takes the file past one of the
    /// [`limits`].
    ///
    /// After an error no more can be added; the earlier ones can be saved.
    pub fn record(&mut self, tree: &Tree) -> Result<(), FileError> {
        if self.has_failed {
            return Err(
                FileProblem::content("the capture ended at an earlier error").of(&self.path),
            );
        }
        let recorded = self
            .check_size()
            .and_then(|()| self.add_frame(&Forest::new(tree)));
        self.has_failed = recorded.is_err();
        recorded.map_err(|problem| problem.of(&self.path))
    }

    fn check_size(&self) -> Result<(), FileProblem> {
        let PixelSize { width, height, .. } = self.size;
        limits::check_output(width.into(), height.into()).map_err(FileProblem::Content)
    }

    fn add_frame(&mut self, forest: &Forest<'_>) -> Result<(), FileProblem> {
        let writer = &mut self.writer;
        for tree in forest
            .trees()
            .filter(|tree| tree.id() != forest.host().id())
        {
            if let Some(mirror) = self.embedded.get_mut(&tree.id()) {
                mirror.follow(writer, forest, tree)?;
                continue;
            }
            // Nothing showed it before, so it may as well have been like this from the start.
            let name = format!("\"tree {}\"", self.trees.len());
            let (mirror, members) =
                Mirror::new(writer, forest, tree, format!("\"tree\": {name}, "))?;
            self.trees
                .push(writer.room.take(format!("{name}: {{{members}}}"))?);
            writer.tree_names.insert(tree.id(), name);
            self.embedded.insert(tree.id(), mirror);
        }
        if let Some(host) = &mut self.host {
            host.follow(writer, forest, forest.host())?;
            self.frames.push(writer.room.take(format!(
                "[{}]",
                std::mem::take(&mut writer.edits).join(",\n ")
            ))?);
        } else {
            let (host, members) = Mirror::new(writer, forest, forest.host(), String::new())?;
            (self.host, self.first_frame) = (Some(host), Some(writer.room.take(members)?));
        }
        Ok(())
    }

    /// Writes the scene file with the frames so far, whole or not at all.
    pub fn save(&self) -> Result<(), FileError> {
        let host = self
            .first_frame
            .as_ref()
            .ok_or_else(|| FileProblem::content("no frame was recorded").of(&self.path))?;
        let PixelSize { width, height, .. } = self.size;
        let mut text = format!("{{\"version\": {VERSION}, \"size\": [{width}, {height}], {host}");
        let fonts = self.writer.fonts.listings();
        if !fonts.is_empty() {
            text += &format!(",\n\"fonts\": {{\n{}}}", fonts.join(",\n"));
        }
        if !self.trees.is_empty() {
            text += &format!(",\n\"trees\": {{\n{}}}", self.trees.join(",\n"));
        }
        if !self.frames.is_empty() {
            text += &format!(",\n\"frames\": [\n{}]", self.frames.join(",\n"));
        }
        text += "}\n";
        write_file(&self.path, text.as_bytes())
    }
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Capture")
            .field("path", &self.path)
            .field("frames", &self.frame_count())
            .finish_non_exhaustive()
    }
}

impl Writer {
    /// The layer's own name if it is free, as a JSON string. Edits need every layer to have one.
    fn new_name(&mut self, wanted: Option<&str>) -> String {
        let numbered = (self.layer_names.len()..)
            .map(|number| format!("{}#{number}", wanted.unwrap_or_default()));
        let mut candidates = wanted.map(str::to_owned).into_iter().chain(numbered);
        let name = candidates
            .find(|name| self.layer_names.insert(name.clone()))
            .unwrap_or_default();
        json::string(&name)
    }
}
