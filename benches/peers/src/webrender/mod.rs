//! WebRender on a surfaceless EGL display, driven as Firefox drives it: transforms and opacities
//! are property updates, and only other edits send a new display list.

mod animation;
mod boxes;
mod context;
mod display_list;
mod effects;
mod gradients;
mod paths;
mod text;
mod threads;

use std::ffi::c_void;
use std::rc::Rc;
use std::sync::mpsc;

use anyhow::{Result, anyhow, ensure};
use gleam::gl;
use plyfold_player::{Player, Stopwatch, Unsupported, Work};
use webrender::api::units::{DeviceIntSize, FramebufferIntRect};
use webrender::api::*;
use webrender::{CompositorConfig, RenderApi, Renderer, Transaction, WebRenderOptions};

pub use self::animation::Translations;
use self::animation::{Animation, is_property};
use self::text::FontKeys;
use crate::scene::Scene;

const PIPELINE: PipelineId = PipelineId(0, 0);
/// Thousands of scroll frames take WebRender many times as long as bindings do: seconds for each
/// frame.
const MOST_SCROLL_FRAMES: usize = 1000;

pub struct WebRender {
    scene: Scene,
    animation: Animation,
    images: Vec<ImageKey>,
    fonts: FontKeys,
    frames_drawn: u32,
    renderer: Renderer,
    api: RenderApi,
    document: DocumentId,
    size: DeviceIntSize,
    frame_ready: mpsc::Receiver<bool>,
    threads: Stopwatch,
    gl: Rc<dyn gl::Gl>,
    _egl: context::Egl,
}

impl WebRender {
    pub fn new(mut scene: Scene, translations: Translations) -> Result<Self> {
        unsafe extern "C" fn no_size(_: *const c_void) -> usize {
            0
        }
        paths::replace_with_images(&mut scene)?;
        let animation = Animation::find(&scene, translations);
        if translations == Translations::Scrolled {
            // Without a scroll frame, the two modes are one.
            ensure!(
                animation.scroll_frames() > 0,
                Unsupported("nothing that scrolls")
            );
            ensure!(
                animation.scroll_frames() <= MOST_SCROLL_FRAMES,
                Unsupported("so many scroll frames")
            );
        }
        let size = DeviceIntSize::new(scene.size[0].into(), scene.size[1].into());
        let (egl, gl) = context::make_current(size)?;
        let options = WebRenderOptions {
            use_optimized_shaders: true,
            enable_gpu_markers: false,
            enable_debugger: false,
            clear_caches_with_quads: false, // a workaround for Intel drivers
            size_of_op: Some(no_size),      // `report_memory` panics without one
            compositor_config: CompositorConfig::Draw {
                max_partial_present_rects: 1,
                draw_previous_partial_present_regions: false,
                partial_present: None,
            },
            ..Default::default()
        };
        let (sender, frame_ready) = mpsc::channel();
        let (renderer, api) = webrender::create_webrender_instance(
            gl.clone(),
            Box::new(Notifier(sender)),
            options,
            None,
        )
        .map_err(|error| anyhow!("{error:?}"))?;
        let mut api = api.create_api();
        let document = api.add_document(size);
        if scene.is_still() {
            api.set_debug_flags(DebugFlags::FORCE_PICTURE_INVALIDATION);
        }
        api.flush_scene_builder(); // the threads have their names after this
        let threads = threads::stopwatch()?;
        let images = scene
            .images
            .iter()
            .map(|_| api.generate_image_key())
            .collect();
        let fonts = FontKeys::generate(&scene.fonts, &api);
        Ok(Self {
            scene,
            animation,
            images,
            fonts,
            frames_drawn: 0,
            renderer,
            api,
            document,
            size,
            frame_ready,
            threads,
            gl,
            _egl: egl,
        })
    }

    /// WebRender uploads each image when it first shows.
    fn send_images(&self, txn: &mut Transaction) {
        for (image, &key) in self.scene.images.iter().zip(&self.images) {
            let flags = if image.opaque {
                ImageDescriptorFlags::IS_OPAQUE
            } else {
                ImageDescriptorFlags::empty()
            };
            let descriptor = ImageDescriptor::new(
                image.size[0].into(),
                image.size[1].into(),
                ImageFormat::RGBA8,
                flags,
            );
            txn.add_image(key, descriptor, ImageData::new(image.rgba.clone()), None);
        }
    }

    fn transaction(&self, frame: usize) -> Result<Transaction> {
        let (scene, is_first, mut txn) = (&self.scene, self.frames_drawn == 0, Transaction::new());
        if is_first {
            self.send_images(&mut txn);
            self.fonts.send(&scene.fonts, &mut txn);
        }
        if is_first
            || !scene
                .edits(frame)
                .iter()
                .all(|(index, edit)| is_property(&scene.layers[*index], edit))
        {
            txn.set_display_list(
                Epoch(self.frames_drawn),
                display_list::build(scene, &self.animation, &self.images, &self.fonts)?,
            );
            txn.set_root_pipeline(PIPELINE);
        } else {
            txn.skip_scene_builder();
        }
        self.animation.send(scene, frame, &mut txn);
        txn.generate_frame(
            self.frames_drawn.into(),
            true,
            false,
            RenderReasons::ANIMATED_PROPERTY,
        );
        Ok(txn)
    }
}

impl Player for WebRender {
    fn device(&self) -> String {
        format!(
            "{}, OpenGL {}",
            self.gl.get_string(gl::RENDERER),
            self.gl.get_string(gl::VERSION)
        )
    }

    fn draw(&mut self, frame: usize) -> Result<Work> {
        let mut caller = Stopwatch::this_thread();
        self.scene.advance(frame);
        self.api
            .send_transaction(self.document, self.transaction(frame)?);
        let changed = self.frame_ready.recv()?;
        self.renderer.update();
        let buffer_age = usize::from(self.frames_drawn > 0); // a pbuffer keeps its pixels
        let results = if changed {
            self.renderer.render(self.size, buffer_age)
        } else {
            Ok(Default::default())
        };
        let caller_ms = caller.lap();
        self.gl.finish();

        self.frames_drawn += 1;
        let stats = results.map_err(|errors| anyhow!("{errors:?}"))?.stats;
        Ok(Work {
            cpu_ms: caller_ms + self.threads.lap(),
            draw_calls: Some(stats.total_draw_calls as u64),
        })
    }

    fn gpu_bytes(&self) -> Option<u64> {
        let held = self.renderer.report_memory(std::ptr::null_mut());
        let images = held.atlas_textures + held.standalone_textures + held.upload_staging_textures;
        let targets =
            held.picture_tile_textures + held.render_target_textures + held.depth_target_textures;
        Some((images + targets + held.vertex_data_textures) as u64)
    }

    fn pixels(&mut self) -> Result<Vec<u8>> {
        let pixels = self
            .renderer
            .read_pixels_rgba8(FramebufferIntRect::from_size(self.size.cast_unit()));
        Ok(pixels
            .rchunks(self.size.width as usize * 4)
            .flatten()
            .copied()
            .collect())
    }
}

struct Notifier(mpsc::Sender<bool>);

impl RenderNotifier for Notifier {
    fn clone(&self) -> Box<dyn RenderNotifier> {
        Box::new(Self(self.0.clone()))
    }

    fn wake_up(&self, _: bool) {}

    fn new_frame_ready(&self, _: DocumentId, _: FramePublishId, params: &FrameReadyParams) {
        self.0.send(params.render).ok();
    }
}
