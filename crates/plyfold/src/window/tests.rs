//! A real compositor, presenting to a screen that fails as it is told to.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use plyfold_buffers::ReadbackPool;

use super::output::{Acquired, Output, Screen};
use crate::*;

struct Scripted {
    gpu: Gpu,
    /// The next answers; after them, every frame is ready.
    answers: VecDeque<Acquired<()>>,
    size: Option<PixelSize>,
    lost: bool,
    acquired: usize,
    configured: usize,
    presented: Vec<(wgpu::Texture, Vec<PixelRect>)>,
}

impl Screen for Scripted {
    type Frame = wgpu::Texture;

    fn configure(&mut self, size: PixelSize) -> Result<(), Error> {
        assert!(!size.is_empty() && !self.lost);
        self.size = Some(size);
        self.configured += 1;
        Ok(())
    }

    fn recreate(&mut self) -> Result<(), Error> {
        self.lost = false;
        Ok(())
    }

    fn acquire(&mut self) -> Result<Acquired<wgpu::Texture>, Error> {
        self.acquired += 1;
        let size = self.size.expect("a configured screen");
        let frame = self.gpu.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Ok(match self.answers.pop_front().unwrap_or(Acquired::Ready(())) {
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
        })
    }

    fn texture(frame: &wgpu::Texture) -> &wgpu::Texture {
        frame
    }

    fn present(&mut self, frame: wgpu::Texture, damage: &[PixelRect]) {
        self.presented.push((frame, damage.to_vec()));
    }
}

const BACKGROUND: Color = Color::hex(0x204060);
const SQUARE: Color = Color::hex(0xff8000);

/// A window that shows one square, and a clock that moves only when told to.
struct Rig {
    output: Output<Scripted>,
    tree: Tree,
    square: LayerId,
    at: u32,
    now: Instant,
}

impl Rig {
    fn new(width: u32, height: u32) -> Self {
        let gpu = Gpu::webgl2().unwrap();
        let compositor = Compositor::with_device(gpu.device(), gpu.queue(), Options::default()).unwrap();
        let (answers, presented) = Default::default();
        let screen = Scripted { gpu, answers, size: None, lost: false, acquired: 0, configured: 0, presented };
        let mut tree = Tree::new();
        tree.set_background(BACKGROUND);
        let square = tree.insert(tree.root(), Layer::color(SQUARE, rect(0.0, 0.0, 10.0, 10.0))).unwrap();
        let mut rig = Self { output: Output::new(screen, compositor), tree, square, at: 0, now: Instant::now() };
        rig.resize(width, height);
        rig
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.output.resize(PixelSize::new(width, height));
    }

    fn move_square(&mut self, at: u32) {
        self.at = at;
        self.tree.set_transform(self.square, Transform::translate(at.into(), at.into())).unwrap();
    }

    fn draw(&mut self) -> Report {
        let report = self.output.render(&self.tree, self.now).unwrap();
        self.output.present(None, self.now).unwrap();
        report
    }

    fn last_frame(&self) -> Vec<Color> {
        let Scripted { gpu, presented, .. } = &self.output.screen;
        let texture = &presented.last().expect("a frame").0;
        let mut pool = ReadbackPool::new(gpu.device());
        let bytes = pool.read_texture(gpu.queue(), texture.as_image_copy(), texture.width(), texture.height());
        bytes.unwrap().as_chunks().0.iter().map(|&[r, g, b, a]| Color::rgba(r, g, b, a)).collect()
    }

    #[track_caller]
    fn assert_whole(&self, width: u32, height: u32) {
        let inside = |coordinate| (self.at..self.at + 10).contains(&coordinate);
        let row = |y| (0..width).map(move |x| if inside(x) && inside(y) { SQUARE } else { BACKGROUND });
        assert!(self.last_frame().into_iter().eq((0..height).flat_map(row)));
    }
}

#[test]
fn an_unchanged_tree_is_presented_again_only_when_exposed() {
    let mut rig = Rig::new(64, 64);
    (0..3).for_each(|_| _ = rig.draw());
    assert_eq!((rig.output.screen.acquired, rig.output.backlog.retry_at()), (1, None));
    rig.output.backlog.expose();
    assert_eq!(rig.draw().draw_calls, 0);
    assert_eq!(rig.output.screen.presented.len(), 2);
    rig.assert_whole(64, 64);
}

#[test]
fn empty_sizes_show_nothing_and_lose_nothing() {
    let mut rig = Rig::new(0, 0);
    for (step, (width, height)) in (1..).zip([(0, 0), (800, 600), (0, 0), (800, 0), (800, 600)]) {
        rig.resize(width, height);
        rig.move_square(step * 20);
        rig.draw();
    }
    assert_eq!(rig.output.screen.presented.len(), 2);
    rig.assert_whole(800, 600);
}

#[test]
fn a_window_wider_than_any_texture_shows_what_fits() {
    let mut rig = Rig::new(5000, 20);
    rig.output.screen.answers.extend([Acquired::Suboptimal(()); 2]);
    for at in [3, 5] {
        rig.move_square(at);
        rig.draw();
    }
    rig.assert_whole(2048, 20);
    assert_eq!(rig.output.screen.configured, 1);
}

#[test]
fn shrinking_with_damage_pending_shows_a_whole_frame() {
    let mut rig = Rig::new(800, 600);
    rig.move_square(500);
    rig.draw();
    rig.move_square(20);
    rig.output.render(&rig.tree, rig.now).unwrap();
    rig.resize(100, 50);
    rig.output.present(None, rig.now).unwrap();
    assert_eq!(rig.output.screen.presented.len(), 1, "a picture of the old size is held back");
    rig.draw();
    rig.assert_whole(100, 50);
    assert_eq!(rig.output.screen.presented[1].1, []);
}

#[test]
fn a_change_outlasts_every_refusal_without_a_busy_loop() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    for (step, refusal) in (1..).zip([Acquired::Timeout, Acquired::Occluded, Acquired::Outdated, Acquired::Lost]) {
        rig.move_square(step * 11);
        rig.output.screen.answers.extend([refusal; 20]);
        rig.draw();
        let mut pauses = Vec::new();
        while let Some(due) = rig.output.backlog.retry_at() {
            let acquired = rig.output.screen.acquired;
            rig.draw();
            assert_eq!(rig.output.screen.acquired, acquired, "{refusal:?} was retried early");
            pauses.push(due - rig.now);
            rig.now = due;
            rig.draw();
        }
        assert_eq!(pauses[..9], [8, 16, 32, 64, 128, 256, 500, 500, 500].map(Duration::from_millis));
        rig.assert_whole(64, 64);
    }
}

#[test]
fn a_surface_that_can_be_mended_loses_no_time() {
    let mut rig = Rig::new(64, 64);
    for (step, answer) in (1..).zip([Acquired::Outdated, Acquired::Lost, Acquired::Suboptimal(()), Acquired::Ready(())])
    {
        rig.move_square(step * 11);
        rig.output.screen.answers.push_back(answer);
        rig.draw();
        rig.assert_whole(64, 64);
    }
    assert_eq!(rig.output.screen.configured, 4);
}

#[test]
fn the_hint_covers_the_frames_that_were_refused() {
    let mut rig = Rig::new(400, 400);
    rig.draw();
    rig.output.screen.answers.push_back(Acquired::Timeout);
    for at in [100, 200] {
        rig.move_square(at);
        rig.draw();
        rig.now += Duration::from_secs(1);
    }
    let hint = &rig.output.screen.presented[1].1;
    let hinted = |at| hint.iter().any(|part| part.contains_box(&rect(at, at, 10, 10)));
    assert_eq!([0, 100, 200, 300].map(hinted), [true, true, true, false]);
}

#[test]
fn video_that_plays_while_hidden_uploads_one_frame() {
    fn with_frame<T>(luma: u8, take: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
        let (y, chroma) = ([luma; 64 * 64], [128; 32 * 32]);
        let planes = [Plane::new(&y), Plane::new(&chroma), Plane::new(&chroma)];
        take(&VideoFrame::new(TexelSize::splat(64), VideoFormat::I420, &planes).with_range(ColorRange::Full))
    }
    let mut rig = Rig::new(64, 64);
    let video = rig.tree.add_image(with_frame(0, Image::from_video).unwrap());
    rig.tree.insert(rig.tree.root(), Layer::image(video, rect(0.0, 0.0, 64.0, 64.0))).unwrap();
    let first = rig.draw();

    rig.output.backlog.set_hidden(true);
    for frame in 1..=1000 {
        with_frame((frame / 5) as u8, |frame| rig.tree.update_video(video, frame)).unwrap();
        assert_eq!((rig.draw(), rig.output.backlog.retry_at()), (Report::default(), None));
    }
    rig.output.backlog.set_hidden(false);
    assert!((1..=first.uploaded_bytes).contains(&rig.draw().uploaded_bytes));
    assert_eq!(rig.output.screen.acquired, 2);
    assert!(rig.last_frame().iter().all(|pixel| pixel.g.abs_diff(200) <= 1));
}

#[test]
fn an_overlay_comes_and_goes_outside_the_figures() {
    let mut rig = Rig::new(64, 64);
    rig.draw();
    let mut overlay = Tree::new();
    overlay.set_background(Color::TRANSPARENT);
    overlay.insert(overlay.root(), Layer::color(Color::WHITE, rect(0.0, 0.0, 5.0, 5.0))).unwrap();
    for _ in 0..2 {
        assert_eq!(rig.output.render(&rig.tree, rig.now).unwrap().draw_calls, 0);
        rig.output.present(Some(&overlay), rig.now).unwrap();
    }
    assert_eq!(rig.output.screen.presented.len(), 2);
    let frame = rig.last_frame();
    assert_eq!([frame[0], frame[7], frame[20]], [Color::WHITE, SQUARE, BACKGROUND]);
    rig.draw();
    rig.assert_whole(64, 64);
}
