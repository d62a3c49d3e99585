//! A device that its driver gives up during a wait, as after a hung GPU.

use plyfold::{Compositor, Error, Layer, PixelSize, Shader, ShaderContent, Target, Tree, rect};
use plyfold_buffers::FRAMES_IN_FLIGHT;

use super::in_child;
use crate::new_view;

/// Mesa reports a device as lost once a wait has lasted this many milliseconds.
const IMPATIENT: &[(&str, &str)] = &[("MESA_VK_MAX_TIMEOUT", "1")];

/// Minutes of work, which the process does not stay for.
const ENDLESS: &str = "
    fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f {
        var color = at.xyxy;
        for (var step = 0; step < 60000; step++) { color = sin(color + parameters[0]); }
        return color;
    }";

fn assert_reported(call: impl FnOnce(&mut Compositor, &Tree, PixelSize) -> Result<(), Error>) {
    in_child(IMPATIENT, |mut compositor| {
        let (mut tree, size) = (Tree::new(), PixelSize::splat(1024));
        let content = ShaderContent::new(Shader::new(ENDLESS), rect(0.0, 0.0, 1024.0, 1024.0));
        tree.insert(tree.root(), Layer::new(content)).unwrap();
        let results = [
            call(&mut compositor, &tree, size),
            compositor.render(&tree, size / 2).map(drop),
            compositor.wait(),
        ];
        // This device still runs, unlike one that was really reset, so what it uses must not be
        // freed.
        std::mem::forget(compositor);
        for result in results {
            assert!(
                result.as_ref().is_err_and(Error::is_device_lost),
                "{result:?}"
            );
        }
    });
}

#[test]
fn in_a_wait() {
    assert_reported(|compositor, tree, size| {
        compositor
            .render(tree, size)
            .and_then(|_| compositor.wait())
    });
}

#[test]
fn in_a_read_back() {
    assert_reported(|compositor, tree, size| {
        compositor
            .render(tree, size)
            .and_then(|_| compositor.read_pixels())
            .map(drop)
    });
}

#[test]
fn in_a_timed_frame() {
    assert_reported(|compositor, tree, size| {
        assert!(compositor.set_gpu_timing(true));
        compositor.render(tree, size).map(drop)
    });
}

#[test]
fn in_copies_behind_the_hung_frame() {
    assert_reported(|compositor, tree, size| {
        let view = new_view(compositor.device(), PixelSize::splat(1));
        let result = compositor.render(tree, size).and_then(|_| {
            (0..=FRAMES_IN_FLIGHT).try_for_each(|_| compositor.copy_to(&Target::new(&view)))
        });
        // The device still runs, and will draw into it.
        std::mem::forget(view);
        result
    });
}
