//! The device and the compositors that the tests share, because compiling pipelines is slow.

use std::sync::{LazyLock, Mutex, PoisonError};

use plyfold::wgpu::{self, TextureFormat, TextureUsages};
use plyfold::{Compositor, Gpu, Options, PixelSize, Report, Tree};

use crate::picture::{Picture, VIEW_ROUNDING};
use crate::turn::Turn;

pub(crate) static GPU: LazyLock<Gpu> = LazyLock::new(|| {
    let gpu = if std::env::var_os("PLYFOLD_WEBGL2").is_some() {
        Gpu::webgl2()
    } else {
        Gpu::new()
    };
    let gpu = gpu.unwrap_or_else(|error| panic!("{error}"));
    if let Ok(driver) = std::env::var("PLYFOLD_DRIVER") {
        let found = gpu.adapter().get_info();
        assert!(
            found.name.contains(&driver) || found.driver_info.contains(&driver),
            "{found:?} is not {driver}"
        );
    }
    gpu
});

/// A compositor whose frames are read back.
pub(crate) struct Screen {
    pub(crate) compositor: Compositor,
    /// Of the last frame.
    pub(crate) report: Report,
}

impl Screen {
    pub(crate) fn on(gpu: &Gpu, options: Options) -> Self {
        Self {
            compositor: Compositor::with_device(gpu.device(), gpu.queue(), options).unwrap(),
            report: Report::default(),
        }
    }

    pub(crate) fn sibling(&self) -> Self {
        Self {
            compositor: self.compositor.sibling().unwrap(),
            report: Report::default(),
        }
    }

    #[track_caller]
    pub(crate) fn draw(&mut self, tree: &Tree, size: PixelSize) -> Picture {
        self.report = self.compositor.render(tree, size).unwrap();
        Picture::new(size, &self.compositor.read_pixels().unwrap())
    }

    /// Draws, and holds the picture against the reference renderer's.
    #[track_caller]
    pub(crate) fn draw_checked(&mut self, tree: &Tree, size: PixelSize, case: &str) -> Picture {
        let picture = self.draw(tree, size);
        picture.assert_resembles(&Picture::reference(tree, size), case, tree);
        picture
    }

    /// Takes the default options but for these switches.
    pub(crate) fn switch(&mut self, switches: &[(&str, &str)]) -> &mut Self {
        self.compositor.set_options(options(switches)).unwrap();
        self.compositor.invalidate();
        self
    }
}

pub(crate) fn options(switches: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    switches
        .iter()
        .for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

/// Two screens with the default options. One test has them at a time, which also keeps GL's one
/// context uncontended.
pub(crate) struct Screens {
    pub(crate) main: Screen,
    pub(crate) other: Screen,
}

pub(crate) fn screens() -> Turn<Screens> {
    static SCREENS: LazyLock<Mutex<Screens>> = LazyLock::new(|| Mutex::new(Screens::new()));
    let mut screens = SCREENS.lock().unwrap_or_else(PoisonError::into_inner);
    if SCREENS.is_poisoned() {
        // A compositor that was left in the middle of a frame must not fail the tests after it.
        *screens = Screens::new();
        SCREENS.clear_poison();
    }
    screens.main.switch(&[]);
    screens.other.switch(&[]);
    Turn {
        device: GPU.device().clone(),
        guard: screens,
    }
}

impl Screens {
    fn new() -> Self {
        let [main, mut other] = [(); 2].map(|()| Screen::on(&GPU, Options::default()));
        // So that lean pipelines are held against those that can draw anything.
        other.compositor.warm_up().unwrap();
        Self { main, other }
    }

    /// Draws the next frame, and holds it against a full redraw that keeps nothing and against the
    /// reference.
    #[track_caller]
    pub(crate) fn step(&mut self, tree: &Tree, size: PixelSize, case: &str) -> Picture {
        let full = self.other.switch(&[
            ("damage", "off"),
            ("view-cache", "off"),
            ("runs", "off"),
            ("index", "off"),
        ]);
        let (full, picture) = (
            full.draw(tree, size),
            self.main.draw_checked(tree, size, case),
        );
        picture.assert_equals(&full, VIEW_ROUNDING, case, tree);
        picture
    }
}

/// A texture of the caller's.
pub(crate) struct Texture {
    texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
}

impl Texture {
    /// One to draw into, which cannot be sampled.
    pub(crate) fn target(size: PixelSize, format: TextureFormat) -> Self {
        Self::new(
            size,
            format,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        )
    }

    /// One to show as a layer, which cannot be copied from.
    pub(crate) fn holding(picture: &Picture) -> Self {
        let texture = Self::new(
            picture.size,
            TextureFormat::Rgba8Unorm,
            TextureUsages::TEXTURE_BINDING,
        );
        texture.write(picture);
        texture
    }

    fn new(size: PixelSize, format: TextureFormat, usage: TextureUsages) -> Self {
        let texture = GPU.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: size.width,
                height: size.height,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Self {
            view: texture.create_view(&Default::default()),
            texture,
        }
    }

    pub(crate) fn write(&self, picture: &Picture) {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(picture.size.width * 4),
            rows_per_image: None,
        };
        GPU.queue().write_texture(
            self.texture.as_image_copy(),
            picture.pixels.as_flattened(),
            layout,
            self.texture.size(),
        );
    }

    /// The stored bytes, red first whatever the format's order.
    pub(crate) fn read(&self) -> Picture {
        let size = PixelSize::new(self.texture.width(), self.texture.height());
        let mut readback = plyfold_buffers::ReadbackPool::new(GPU.device());
        let bytes = readback
            .read_texture(
                GPU.queue(),
                self.texture.as_image_copy(),
                size.width,
                size.height,
            )
            .unwrap();
        let mut picture = Picture::new(size, &bytes);
        if self.texture.format().remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
            picture.pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
        }
        picture
    }
}
