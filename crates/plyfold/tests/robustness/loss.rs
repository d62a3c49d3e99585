//! A device that is destroyed before a call, or while the call waits for it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use plyfold::wgpu;
use plyfold::{
    AlphaMode, Color, Compositor, DebugView, Error, Image, ImageId, Layer, Options, PixelSize,
    Target, Tree, rect,
};

use crate::new_view;

const SIZE: PixelSize = PixelSize::new(3, 1);
const PIXELS: [[u8; 4]; 3] = [[255, 0, 0, 255], [0, 0, 255, 255], [255; 4]];

/// A compositor on a device of its own, which has drawn one frame.
struct Victim<'a> {
    compositor: Compositor,
    tree: &'a Tree,
    external: ImageId,
    view: wgpu::TextureView,
}

type Call = (&'static str, fn(&mut Victim<'_>) -> Result<(), Error>);

const CALLS_THAT_WAIT: &[Call] = &[
    ("wait", |victim| victim.compositor.wait()),
    ("read_pixels", |victim| {
        victim.compositor.read_pixels().map(drop)
    }),
    ("atlas_pages", |victim| {
        victim.compositor.atlas_pages().map(drop)
    }),
    ("a timed frame", |victim| {
        victim.compositor.set_gpu_timing(true);
        // Where the device has no timestamps, the frame does not wait.
        victim.redraw().and_then(|()| victim.compositor.wait())
    }),
    ("a debug view", |victim| {
        victim.compositor.set_debug_view(Some(DebugView::Atlas));
        victim.redraw()
    }),
    ("more frames than may be in flight", |victim| {
        (0..plyfold_buffers::FRAMES_IN_FLIGHT + 2).try_for_each(|_| victim.redraw())
    }),
    ("more copies than may be in flight", |victim| {
        (0..plyfold_buffers::FRAMES_IN_FLIGHT + 2)
            .try_for_each(|_| victim.compositor.copy_to(&Target::new(&victim.view)))
    }),
];

const OTHER_CALLS: &[Call] = &[
    ("render", |victim| victim.redraw()),
    ("a frame that uploads nothing", |victim| {
        victim.compositor.render(&Tree::new(), SIZE * 2).map(drop)
    }),
    ("render_to", |victim| {
        victim
            .compositor
            .render_to(victim.tree, &Target::new(&victim.view))
            .map(drop)
    }),
    ("explain", |victim| {
        victim.compositor.explain(victim.tree, SIZE * 2).map(drop)
    }),
    ("copy_to", |victim| {
        victim.compositor.copy_to(&Target::new(&victim.view))
    }),
    // These submit nothing, so the next frame may be the first to fail.
    ("bind_external", |victim| {
        victim
            .compositor
            .bind_external(victim.external, &victim.view)
            .and_then(|()| victim.redraw())
    }),
    ("set_options", |victim| {
        victim
            .compositor
            .set_options(Options::default())
            .and_then(|()| victim.redraw())
    }),
    ("warm_up", |victim| {
        victim.compositor.warm_up().and_then(|()| victim.redraw())
    }),
];

impl<'a> Victim<'a> {
    fn new(tree: &'a Tree, external: ImageId) -> Self {
        let mut compositor = Compositor::new(Options::default()).unwrap();
        compositor.render(tree, SIZE).unwrap();
        assert_eq!(compositor.read_pixels().unwrap(), PIXELS.as_flattened());
        let view = new_view(compositor.device(), SIZE);
        Self {
            compositor,
            tree,
            external,
            view,
        }
    }

    fn redraw(&mut self) -> Result<(), Error> {
        self.compositor.invalidate();
        self.compositor.render(self.tree, SIZE).map(drop)
    }
}

/// Each call fails, and fails again. Then a new compositor draws the same tree.
fn assert_calls_survive<'a>(
    calls: impl IntoIterator<Item = &'a Call>,
    lose: impl Fn(&mut Victim<'_>),
) {
    let mut tree = Tree::new();
    tree.set_background(Color::WHITE);
    let image = Image::from_rgba((2, 1).into(), PIXELS[..2].concat(), AlphaMode::Straight).unwrap();
    let [image, external] =
        [image, Image::external((3, 1).into(), false).unwrap()].map(|image| tree.add_image(image));
    tree.insert(tree.root(), Layer::image(image, rect(0.0, 0.0, 2.0, 1.0)))
        .unwrap();

    let mut victim = Victim::new(&tree, external);
    for (name, call) in calls {
        lose(&mut victim);
        let result = call(&mut victim);
        assert!(
            result.as_ref().is_err_and(Error::is_device_lost),
            "{name}: {result:?}"
        );
        let next = victim.redraw();
        assert!(
            next.as_ref().is_err_and(Error::is_device_lost),
            "after {name}: {next:?}"
        );
        victim = Victim::new(&tree, external);
    }
}

#[test]
fn each_call_says_that_the_device_was_lost_before_it() {
    assert_calls_survive(CALLS_THAT_WAIT.iter().chain(OTHER_CALLS), |victim| {
        victim.compositor.device().destroy()
    });
}

#[test]
fn each_call_that_waits_says_that_the_device_was_lost_during_it() {
    assert_calls_survive(CALLS_THAT_WAIT, |victim| {
        victim.redraw().unwrap();
        // wgpu runs this inside the next call that finds the frame done.
        let device = victim.compositor.device().clone();
        victim
            .compositor
            .queue()
            .on_submitted_work_done(move || device.destroy());
    });
}

#[test]
fn a_panic_in_a_callback_of_the_application_is_not_taken_for_a_loss() {
    let compositor = Compositor::new(Options::default()).unwrap();
    compositor
        .queue()
        .on_submitted_work_done(|| panic!("the application's own"));
    let panic = catch_unwind(AssertUnwindSafe(|| compositor.wait())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the application's own"));
    compositor.wait().unwrap();
}
