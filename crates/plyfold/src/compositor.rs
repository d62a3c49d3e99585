//! The pipeline, from a tree to pixels.
//!
//! A [`Compositor`] owns one of each stage, and each stage remembers its own part of the last
//! frame. `run_stages` calls them in turn: commit, cull, batch, render. All of them count on the
//! GPU holding what they last planned, so after a frame that fails, the last three start afresh.

use std::collections::HashSet;

use plyfold_batch::{Batcher, PlanError};
use plyfold_buffers::DeviceFacts;
use plyfold_cull::{Culler, GlyphCache, Hit, Texels, View, ViewId, ViewKind, plain_tiles};
use plyfold_geometry::{PixelPoint, PixelRect, PixelSize, Region, area};
use plyfold_model::Model;
use plyfold_render::{Output, RenderError, Renderer, Target};
use plyfold_tree::{Forest, Gathered, ImageId, Tree};
use web_time::Instant;

use crate::device::Abilities;
use crate::history::History;
use crate::report::milliseconds;
use crate::siblings::Family;
use crate::workbench::Workbench;
use crate::{CompileAhead, Error, Experiment, Gpu, Options, Report, stages};

/// Draws trees with wgpu, and remembers the last frame so that the next draws only what changed.
///
/// A tree holds all that a picture needs. So if the device is lost, a new compositor on a new
/// device draws the same tree, once the caller's own textures are bound again.
///
/// ```
/// use plyfold::{Color, Compositor, Layer, Options, PixelSize, Tree, rect};
///
/// let mut tree = Tree::new();
/// tree.insert(tree.root(), Layer::color(Color::hex(0x3366cc), rect(0.0, 0.0, 40.0, 30.0)))?;
///
/// let mut compositor = Compositor::new(Options::default())?;
/// let report = compositor.render(&tree, PixelSize::new(64, 48))?;
/// assert_eq!(report.draw_calls, 1);
/// assert_eq!(compositor.read_pixels()?[..4], [0x33, 0x66, 0xcc, 0xff]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Compositor {
    options: Options,
    pub(crate) abilities: Abilities,
    pub(crate) model: Model,
    pub(crate) culler: Culler,
    pub(crate) batcher: Batcher,
    pub(crate) renderer: Renderer,
    pub(crate) workbench: Workbench,
    pub(crate) family: Family,
    /// The set to pack and upload with the next frame.
    preloads: Vec<ImageId>,
    history: History,
    /// The pixels of the picture that are being copied onto a target.
    copied: Region,
    /// Whether the last frame went straight into the caller's view.
    drew_directly: bool,
    /// Set once a frame has read the output back, which the caller's view may not allow.
    reads_output: bool,
    /// Set while the stages count on something that is not on the GPU.
    pub(crate) must_restart: bool,
    /// Whether a presenter shows its frames.
    pub(crate) is_presented: bool,
    /// What a profile calls the next frame.
    frame_number: u64,
}

impl Compositor {
    /// A compositor with a device of its own. It needs no display, and `WGPU_BACKEND` chooses the
    /// back end.
    pub fn new(options: Options) -> Result<Self, Error> {
        let gpu = Gpu::new()?;
        Self::with_device(gpu.device(), gpu.queue(), options)
    }

    /// As [`new`](Self::new), and in a browser with WebGPU too.
    pub async fn new_async(options: Options) -> Result<Self, Error> {
        let gpu = Gpu::new_async().await?;
        Self::with_device(gpu.device(), gpu.queue(), options)
    }

    /// A compositor on the caller's device, which needs no more than WebGL2's limits and no
    /// optional feature.
    pub fn with_device(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: Options,
    ) -> Result<Self, Error> {
        let mut compositor = Self::with_stages(device, queue, options, Experiment::default())?;
        compositor.found_family();
        Ok(compositor)
    }

    /// One that is still to found a family, or to join one.
    pub(crate) fn with_stages(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        options: Options,
        experiment: Experiment,
    ) -> Result<Self, Error> {
        let abilities = Abilities::of(&DeviceFacts::of(device));
        let renderer = Renderer::new(device, queue, stages::render(&options, &abilities))?;
        let window = renderer.constants_window();
        Ok(Self {
            model: Model::new(),
            culler: stages::culler(&options, &experiment, &abilities),
            batcher: stages::batcher(&options, &experiment, &abilities, window),
            options,
            abilities,
            renderer,
            workbench: Workbench::with(experiment),
            family: Family::new(device),
            preloads: Vec::new(),
            history: History::default(),
            copied: Region::default(),
            drew_directly: false,
            reads_output: false,
            must_restart: false,
            is_presented: false,
            frame_number: 0,
        })
    }

    /// The device that it draws with.
    pub fn device(&self) -> &wgpu::Device {
        self.renderer.device()
    }

    /// The queue that it submits to.
    pub fn queue(&self) -> &wgpu::Queue {
        self.renderer.queue()
    }

    /// How it works.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Changes how it works. The next frame starts afresh: only compiled pipelines and external
    /// textures are kept.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        stages::render(&options, &self.abilities).check(self.device())?;
        let [old, new] = [&self.options, &options].map(|it| (it.atlas, it.texture_budget));
        if old != new {
            self.leave_siblings();
        }
        self.borrowing(|this| this.restart(options))
    }

    /// The atlases start afresh too, so siblings upload again what they show.
    fn restart(&mut self, options: Options) -> Result<(), Error> {
        self.must_restart = true;
        self.workbench.restart();
        self.renderer
            .restart(stages::render(&options, &self.abilities))?;
        let (experiment, window) = (&self.workbench.experiment, self.renderer.constants_window());
        let mut culler = stages::culler(&options, experiment, &self.abilities);
        let mut batcher = stages::batcher(&options, experiment, &self.abilities, window);
        if !self.family.is_alone() {
            // The text that siblings have laid out refers to these glyphs.
            let mut glyphs = GlyphCache::default();
            self.culler.exchange_glyphs(&mut glyphs);
            culler.exchange_glyphs(&mut glyphs);
            batcher.succeed(&self.batcher);
        }
        (self.culler, self.batcher, self.options) = (culler, batcher, options);
        self.must_restart = false;
        Ok(())
    }

    /// Makes the next frame redraw all of the output, for a target that has lost its pixels.
    pub fn invalidate(&mut self) {
        self.culler.invalidate();
    }

    /// Compiles pipelines that can draw anything into the compositor's own texture, so that no
    /// frame waits for one.
    ///
    /// Without this call, each mix of features is compiled when it is first drawn, and runs a
    /// leaner shader.
    pub fn warm_up(&mut self) -> Result<(), Error> {
        self.warm_up_for(&[])
    }

    /// As [`warm_up`](Self::warm_up), for targets of these formats too.
    pub fn warm_up_for(&mut self, formats: &[wgpu::TextureFormat]) -> Result<(), Error> {
        Ok(self.borrowing(|this| this.renderer.warm_up(formats))?)
    }

    /// Packs a set of images with the placement of `plyfold atlas pack`, and uploads it with the
    /// next frame, whether it shows or not. Handles that the tree of that frame does not know are
    /// passed over.
    ///
    /// The set counts against the texture budget. What is evicted comes back when it shows, as any
    /// image does.
    pub fn preload(&mut self, images: impl IntoIterator<Item = ImageId>) {
        self.preloads.extend(images);
        self.invalidate();
    }

    /// Gives an [external image](crate::Image::external) its texture, which is read where it is,
    /// with no copy.
    ///
    /// The view must be 2D, filterable, of the image's size, and give premultiplied, sRGB-encoded
    /// colours (so not of an `…Srgb` format). Until it is bound the image is transparent. Binding
    /// another view redraws everything; to show new pixels in the same one, call
    /// [`Tree::mark_external_changed`].
    pub fn bind_external(&mut self, image: ImageId, view: &wgpu::TextureView) -> Result<(), Error> {
        if self.borrowing(|this| this.renderer.bind_external(image, Some(view)))? {
            self.culler.forget_views();
        }
        Ok(())
    }

    /// Lets go of an external image's texture.
    pub fn unbind_external(&mut self, image: ImageId) {
        let unbound = self.borrowing(|this| this.renderer.bind_external(image, None));
        if unbound.is_ok_and(|changed| changed) {
            self.culler.forget_views();
        }
    }

    /// The layers whose content is under a point of the output, front first.
    pub fn hit_test(&mut self, tree: &Tree, point: PixelPoint) -> Vec<Hit> {
        stages::commit(&mut self.model, tree, &self.options);
        self.culler.follow(&self.model);
        let hits = plyfold_cull::hit_test(&self.model, point, self.options.index);
        self.model.let_go_of_images();
        hits
    }

    /// Draws into a texture that the compositor keeps. A frame in which nothing changed does no GPU
    /// work, and neither does one without area.
    pub fn render(&mut self, tree: &Tree, size: PixelSize) -> Result<Report, Error> {
        self.borrowing(|this| this.frame(tree, size, None))
    }

    /// Draws into the caller's view.
    ///
    /// Items go straight into an `Rgba8Unorm` or `Bgra8Unorm` target that is
    /// [preserved](Target::preserved) or has an [age](Target::with_age), or when damage tracking is
    /// off. Otherwise, and once a top-level layer has read its backdrop, they go into the
    /// compositor's own texture, and one more draw call copies what the target lacks of that.
    pub fn render_to(&mut self, tree: &Tree, target: &Target<'_>) -> Result<Report, Error> {
        target.check()?;
        self.borrowing(|this| this.frame_in(tree, target))
    }

    fn frame_in(&mut self, tree: &Tree, target: &Target<'_>) -> Result<Report, Error> {
        let needs_picture = self.reads_output || self.workbench.reads_picture();
        let is_direct =
            target.takes_items() && (target.age() > 0 || !self.options.damage) && !needs_picture;
        let mut report = self.frame(tree, target.size(), is_direct.then_some(target))?;
        if !self.drew_directly {
            let copied = self.copy_outdated(target, &mut report);
            copied.inspect_err(|_| self.history.forget())?;
        }
        self.history.finish_frame();
        report.gpu_bytes += self.renderer.usage().picture_bytes;
        Ok(report)
    }

    /// Brings a target up to date from the compositor's own texture, and adds that to the report.
    fn copy_outdated(&mut self, target: &Target<'_>, report: &mut Report) -> Result<(), Error> {
        let (start, before) = (Instant::now(), self.renderer.usage());
        let output = PixelRect::from_size(target.size().to_i32());
        self.copied.clear();
        for pixels in self.history.outdated(target.age(), output) {
            self.copied.add(pixels);
        }
        if self.copied.is_empty() {
            return Ok(());
        }
        if target.is_over() || self.copied.contains(&output) {
            self.renderer.copy_to(target)?;
            report.pixels_shaded += area(&output);
        } else {
            self.renderer.copy_parts_to(target, self.copied.rects())?;
            report.pixels_shaded += self.copied.area();
        }
        report.count_copy(start.elapsed(), &before, &self.renderer.usage());
        Ok(())
    }

    /// Copies the compositor's own texture onto the caller's view, corner to corner, with one draw
    /// call.
    pub fn copy_to(&mut self, target: &Target<'_>) -> Result<(), Error> {
        Ok(self.borrowing(|this| this.renderer.copy_to(target))?)
    }

    /// The compositor's own texture, as rows of premultiplied RGBA without padding. It waits for
    /// the GPU.
    pub fn read_pixels(&mut self) -> Result<Vec<u8>, Error> {
        Ok(self.renderer.read_pixels()?)
    }

    /// As [`read_pixels`](Self::read_pixels), and in a browser too. The copy starts at once, and the
    /// future borrows nothing, so frames can go on meanwhile. Outside a browser it blocks.
    pub fn read_pixels_async(&mut self) -> impl Future<Output = Result<Vec<u8>, Error>> + use<> {
        let reading = self.renderer.start_reading();
        async move { Ok(reading?.texels().await.map_err(RenderError::from)?) }
    }

    /// Says what puffin's scopes call the next frame. Later ones count on from it; at first they count
    /// from 0.
    pub fn set_frame_number(&mut self, number: u64) {
        self.frame_number = number;
    }

    /// Blocks until the GPU has drawn every frame so far, and the pipelines that are
    /// [compiled ahead](CompileAhead) are ready. In a browser it returns at once.
    pub fn wait(&self) -> Result<(), Error> {
        self.family.wait_for_pipelines();
        Ok(self.renderer.wait()?)
    }

    fn frame(
        &mut self,
        tree: &Tree,
        size: PixelSize,
        direct: Option<&Target<'_>>,
    ) -> Result<Report, Error> {
        puffin::profile_scope!("compose", format!("frame {}", self.frame_number));
        self.frame_number = self.frame_number.wrapping_add(1);
        RenderError::check_output(size, self.abilities.max_texture_side)?;
        let earlier = self.renderer.check_earlier_frames();
        earlier.inspect_err(|_| self.must_restart = true)?;
        if self.must_restart {
            self.restart(self.options.clone())?;
        }
        self.renderer.set_compiling_ahead(self.compiles_ahead());
        let output = PixelRect::from_size(size.to_i32());
        let lacks_picture = std::mem::replace(&mut self.drew_directly, direct.is_some());
        if let Some(target) = direct {
            for pixels in self.history.outdated(target.age(), output) {
                self.culler.also_redraw(pixels);
            }
        } else if lacks_picture {
            self.culler.also_redraw(output);
        }
        let result = self.run_stages(tree, size, direct);
        // The tree can then edit its images without copying them.
        self.batcher.let_go_of_uploads();
        self.culler.let_go_of_images();
        self.model.let_go_of_images();
        if !matches!(result, Ok(Some(_))) {
            // At once, to give the memory back. If that fails too, the next frame tries again.
            _ = self.restart(self.options.clone());
        }
        result?.map_or_else(|| self.frame(tree, size, None), Ok)
    }

    fn compiles_ahead(&self) -> bool {
        let is_wanted = match self.options.compile_ahead {
            CompileAhead::Windows => self.is_presented,
            CompileAhead::On => true,
            CompileAhead::Off => false,
        };
        is_wanted && self.abilities.compiles_aside
    }

    /// Commits, culls, batches and renders. If the frame must read the output, which `direct` may
    /// not allow, it draws nothing and gives no report.
    fn run_stages(
        &mut self,
        tree: &Tree,
        size: PixelSize,
        direct: Option<&Target<'_>>,
    ) -> Result<Option<Report>, Error> {
        self.prepare_to_observe()?;
        let (start, before) = (Instant::now(), self.renderer.usage());
        let mut report = Report::default();
        self.culler.set_explain(self.workbench.takes_notes());
        let names_passes = self.profiles_gpu() || self.renderer.wants_labels();
        self.batcher
            .set_explain(self.workbench.takes_notes() || names_passes);

        let has_debug_view = self.debug_view().is_some();
        // Until the frame ends, no other thread can take an image from under it.
        let _trees = self.commit(tree);
        report.next_frame = self.model.next_change().map(|due| due.max(tree.time()));
        let visible = self.culler.cull_leaving_notes(&self.model, size);
        report.cull_ms = milliseconds(start.elapsed());
        let is_output_read = |view: &View| view.kind == ViewKind::Backdrop(ViewId::OUTPUT);
        if direct.is_some() && visible.views.iter().any(is_output_read) {
            self.reads_output = true;
            return Ok(None);
        }

        if has_debug_view && !visible.damage.is_empty() {
            // What is shown in place of the picture may differ anywhere.
            self.history.forget();
        }
        self.history.add(visible.changed.rects());

        if !visible.damage.is_empty() {
            let preloads = std::mem::take(&mut self.preloads);
            self.batcher
                .preload(tiles_of(preloads, &self.model, &self.options));
            let describe = |id| Forest::new(tree).describe(id);
            let named = |error: PlanError| error.naming_layers(describe);
            self.batcher.plan_leaving_notes(visible).map_err(named)?;
            report.batch_ms = milliseconds(start.elapsed()) - report.cull_ms;

            if self.renderer.wants_labels() {
                self.label_commands(tree);
            }
            let (visible, plan) = (self.culler.visible(), self.batcher.last_plan());
            let output = direct.map_or(Output::Kept(size), Output::Direct);
            report.gpu_ms = self.renderer.execute(plan, output)?.map(milliseconds);
            report.count(visible, plan);
        }

        report.measure(&before, &self.renderer.usage());
        report.cpu_ms = report.cull_ms + report.batch_ms + report.upload_ms + report.encode_ms;
        report.frame_ms = milliseconds(start.elapsed());
        self.observe(tree, size, &mut report)?;
        Ok(Some(report))
    }

    /// Takes from the trees all that the stages need of them.
    fn commit<'a>(&mut self, tree: &'a Tree) -> Gathered<'a> {
        let trees = stages::commit(&mut self.model, tree, &self.options);
        for &image in &self.preloads {
            let find = || trees.read(image.tree(), |tree| tree.shared_image(image))?;
            self.model.include_image(image, find);
        }
        self.renderer.retain_externals(|image| {
            let is_there = trees.read(image.tree(), |tree| tree.image(image).is_some());
            is_there.unwrap_or(true)
        });
        trees
    }
}

impl std::fmt::Debug for Compositor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compositor")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

fn tiles_of(mut images: Vec<ImageId>, model: &Model, options: &Options) -> Vec<Texels> {
    let mut seen = HashSet::new();
    images.retain(|&image| seen.insert(image));
    let tiles = |id| {
        Some(plain_tiles(
            id,
            &*model.images().get(id)?,
            options.tile_analysis,
        ))
    };
    images.into_iter().filter_map(tiles).flatten().collect()
}
