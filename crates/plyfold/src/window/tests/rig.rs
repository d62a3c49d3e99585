//! A real compositor, presenting to a screen that fails as it is told to.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::{Arc, Weak};
use std::time::Instant;

use plyfold_buffers::ReadbackPool;
use wgpu::{AdapterInfo, Backend, DeviceType};

use crate::window::output::Output;
use crate::window::screen::{Acquired, Screen};
use crate::*;

pub(super) struct Scripted {
    gpu: Gpu,
    /// The next answers; after them, every frame is ready.
    pub(super) answers: VecDeque<Acquired<()>>,
    pub(super) size: Option<PixelSize>,
    lost: bool,
    pub(super) minimized: bool,
    pub(super) looks: Cell<usize>,
    /// How many more times a surface, and a device, cannot be had.
    pub(super) failing_surfaces: u32,
    pub(super) failing_devices: u32,
    /// How many more devices are on `other_adapter`, and whether the last one was.
    pub(super) other_devices: u32,
    pub(super) opened_other: bool,
    pub(super) other_adapter: AdapterInfo,
    /// As Direct3D 12, it opens no device while the one before lives.
    pub(super) is_exclusive: bool,
    last_device: Weak<wgpu::wgc::device::Device>,
    pub(super) sends_callbacks: bool,
    pub(super) redraws_requested: usize,
    /// When each frame is presented.
    pub(super) presented_at: Instant,
    pub(super) acquired: usize,
    pub(super) configured: usize,
    pub(super) presented: Vec<(wgpu::Texture, Vec<PixelRect>)>,
}

impl Scripted {
    fn new(gpu: Gpu) -> Self {
        Self {
            last_device: watch(&gpu),
            gpu,
            answers: VecDeque::new(),
            size: None,
            lost: false,
            minimized: false,
            looks: Cell::new(0),
            failing_surfaces: 0,
            failing_devices: 0,
            other_devices: 0,
            opened_other: false,
            other_adapter: AdapterInfo::new(DeviceType::Cpu, Backend::Dx12),
            is_exclusive: false,
            sends_callbacks: false,
            redraws_requested: 0,
            presented_at: Instant::now(),
            acquired: 0,
            configured: 0,
            presented: Vec::new(),
        }
    }
}

fn watch(gpu: &Gpu) -> Weak<wgpu::wgc::device::Device> {
    Arc::downgrade(&gpu.device().as_core().unwrap())
}

impl Screen for Scripted {
    type Frame = wgpu::Texture;

    fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    fn is_minimized(&self) -> bool {
        self.looks.update(|looks| looks + 1);
        self.minimized
    }

    fn set_gpu(&mut self, gpu: Gpu) {
        self.gpu = gpu;
    }

    fn open_gpu(&mut self) -> Result<Gpu, Error> {
        count_down(&mut self.failing_devices)?;
        if self.is_exclusive {
            // A real screen keeps no frames.
            self.presented.clear();
            if self.last_device.strong_count() > 0 {
                return Err(Error::Present("the lost device still lives".into()));
            }
        }
        self.opened_other = count_down(&mut self.other_devices).is_err();
        let gpu = Gpu::webgl2()?;
        self.last_device = watch(&gpu);
        Ok(gpu)
    }

    fn adapter_of(&self, _: &Gpu) -> AdapterInfo {
        if self.opened_other {
            self.other_adapter.clone()
        } else {
            AdapterInfo::new(DeviceType::DiscreteGpu, Backend::Dx12)
        }
    }

    fn sends_callbacks(&self) -> bool {
        self.sends_callbacks
    }

    fn request_redraw(&mut self) {
        self.redraws_requested += 1;
    }

    fn now(&self) -> Instant {
        self.presented_at
    }

    fn configure(&mut self, size: PixelSize) -> Result<(), Error> {
        assert!(!size.is_empty() && !self.lost);
        count_down(&mut self.failing_surfaces)?;
        // As in wgpu, a lost device leaves the surface as it was, without a word.
        if plyfold_buffers::wait(self.gpu.device(), None).is_ok() {
            self.size = Some(size);
        }
        self.configured += 1;
        Ok(())
    }

    fn release(&mut self) {
        (self.size, self.lost) = (None, false);
    }

    fn acquire(&mut self) -> Result<Acquired<wgpu::Texture>, Error> {
        self.acquired += 1;
        let size = self.size.expect("a configured screen");
        let frame = self.gpu.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: size.width,
                height: size.height,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Ok(
            match self.answers.pop_front().unwrap_or(Acquired::Ready(())) {
                Acquired::Ready(()) => Acquired::Ready(frame),
                Acquired::Suboptimal(()) => Acquired::Suboptimal(frame),
                Acquired::Timeout => Acquired::Timeout,
                Acquired::Occluded => Acquired::Occluded,
                Acquired::Outdated => {
                    self.size = None;
                    Acquired::Outdated
                }
                Acquired::Lost => {
                    (self.size, self.lost) = (None, true);
                    Acquired::Lost
                }
            },
        )
    }

    fn view(&self, frame: &wgpu::Texture) -> Result<wgpu::TextureView, Error> {
        Ok(frame.create_view(&Default::default()))
    }

    fn present(&mut self, frame: wgpu::Texture, damage: &[PixelRect]) -> Result<(), Error> {
        self.presented.push((frame, damage.to_vec()));
        Ok(())
    }
}

fn count_down(failures: &mut u32) -> Result<(), Error> {
    let Some(fewer) = failures.checked_sub(1) else {
        return Ok(());
    };
    *failures = fewer;
    Err(Error::Present("as scripted".into()))
}

pub(super) const BACKGROUND: Color = Color::hex(0x204060);
pub(super) const SQUARE: Color = Color::hex(0xff8000);

/// A window that shows one square, and a clock that moves only when told to.
pub(super) struct Rig {
    pub(super) output: Output<Scripted>,
    pub(super) tree: Tree,
    square: LayerId,
    at: u32,
    pub(super) now: Instant,
}

impl Rig {
    pub(super) fn new(width: u32, height: u32) -> Self {
        let gpu = Gpu::webgl2().unwrap();
        let compositor =
            Compositor::with_device(gpu.device(), gpu.queue(), Options::default()).unwrap();
        let screen = Scripted::new(gpu);
        let mut tree = Tree::new();
        tree.set_background(BACKGROUND);
        let square = tree
            .insert(
                tree.root(),
                Layer::color(SQUARE, rect(0.0, 0.0, 10.0, 10.0)),
            )
            .unwrap();
        let mut rig = Self {
            output: Output::new(screen, compositor),
            tree,
            square,
            at: 0,
            now: Instant::now(),
        };
        rig.resize(width, height);
        rig
    }

    /// As on Wayland, after the first frame.
    pub(super) fn with_callbacks() -> Self {
        let mut rig = Self::new(64, 64);
        rig.output.screen.sends_callbacks = true;
        rig.output.screen.presented_at = rig.now;
        rig.request_redraw();
        rig.draw();
        rig
    }

    pub(super) fn request_redraw(&mut self) {
        self.output.redraw_requested(self.output.size());
    }

    pub(super) fn wake_at(&self) -> Option<Instant> {
        self.output.wake_at(self.now)
    }

    pub(super) fn resize(&mut self, width: u32, height: u32) {
        self.output.resize(PixelSize::new(width, height));
    }

    pub(super) fn move_square(&mut self, at: u32) {
        self.at = at;
        self.tree
            .set_transform(self.square, Transform::translate(at.into(), at.into()))
            .unwrap();
    }

    pub(super) fn draw(&mut self) -> Report {
        self.output.draw(&self.tree, self.now).unwrap()
    }

    /// Draws as an event loop would, until nothing is owed.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        self.output.draw(&self.tree, self.now)?;
        while let Some(due) = self.wake_at() {
            self.now = due;
            self.output.draw(&self.tree, due)?;
        }
        Ok(())
    }

    /// As wgpu does, the surface of a lost device says that it is lost.
    pub(super) fn lose_device(&mut self) {
        self.output.screen.gpu.device().destroy();
        self.output.screen.answers = [Acquired::Lost].into();
    }

    pub(super) fn last_frame(&self) -> Vec<Color> {
        let Scripted { gpu, presented, .. } = &self.output.screen;
        let texture = &presented.last().expect("a frame").0;
        let mut pool = ReadbackPool::new(gpu.device());
        let bytes = pool.read_texture(
            gpu.queue(),
            texture.as_image_copy(),
            texture.width(),
            texture.height(),
        );
        bytes
            .unwrap()
            .as_chunks()
            .0
            .iter()
            .map(|&[r, g, b, a]| Color::rgba(r, g, b, a))
            .collect()
    }

    #[track_caller]
    pub(super) fn assert_whole(&self, width: u32, height: u32) {
        let inside = |coordinate| (self.at..self.at + 10).contains(&coordinate);
        let row = |y| {
            (0..width).map(move |x| {
                if inside(x) && inside(y) {
                    SQUARE
                } else {
                    BACKGROUND
                }
            })
        };
        assert!(self.last_frame().into_iter().eq((0..height).flat_map(row)));
    }
}
