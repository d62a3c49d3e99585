//! Running out of memory. Lavapipe's memory is the process's, so a limit on the address space
//! exhausts it.

use plyfold::{
    AlphaMode, Color, Compositor, Error, Filter, Image, ImageId, Layer, PixelSize, Plane,
    RenderError, TexelRect, Tree, rect,
};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::in_child;

/// Enough for a small frame, and a quarter of what a square of `SIDE` takes.
const SPARE_BYTES: u64 = 16 << 20;
const SIDE: u32 = 4096;
const SMALL: PixelSize = PixelSize::new(64, 64);

/// Keeps glibc from holding address space in reserve: no arena for each thread, and no large free
/// blocks.
const MALLOC: &[(&str, &str)] = &[
    ("MALLOC_ARENA_MAX", "1"),
    ("MALLOC_MMAP_THRESHOLD_", "1048576"),
];

fn limit_address_space(bytes: Option<u64>) {
    let maximum = getrlimit(Resource::As).maximum;
    setrlimit(
        Resource::As,
        Rlimit {
            current: bytes.or(maximum),
            maximum,
        },
    )
    .unwrap();
}

fn address_space() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let size = status
        .lines()
        .find_map(|line| line.strip_prefix("VmSize:")?.strip_suffix("kB"))
        .unwrap();
    size.trim().parse::<u64>().unwrap() << 10
}

/// No tile of it is empty or of one colour.
fn stripes(side: u32) -> Vec<u8> {
    [[200, 0, 0, 255], [0, 0, 200, 255]]
        .concat()
        .repeat((side * side / 2) as usize)
}

/// A tree that shows all of an image in a small output.
fn showing(side: u32) -> (Tree, ImageId) {
    let mut tree = Tree::new();
    let image = tree.add_image(
        Image::from_rgba((side, side).into(), stripes(side), AlphaMode::Premultiplied).unwrap(),
    );
    tree.insert(tree.root(), Layer::image(image, rect(0.0, 0.0, 64.0, 64.0)))
        .unwrap();
    (tree, image)
}

/// A frame that needs an upload, an atlas and views.
#[track_caller]
fn draw_small(compositor: &mut Compositor) -> Vec<u8> {
    let (mut tree, _) = showing(16);
    tree.update(tree.children(tree.root())[0], |layer| {
        *layer = layer.clone().with_filter(Filter::Blur(1.0))
    })
    .unwrap();
    compositor.render(&tree, SMALL).unwrap();
    compositor.read_pixels().unwrap()
}

/// A compositor that has drawn the small frame, and so compiled its pipelines: LLVM aborts without
/// memory.
struct Survivor {
    compositor: Compositor,
    small: Vec<u8>,
}

impl Survivor {
    fn new(mut compositor: Compositor) -> Self {
        Self {
            small: draw_small(&mut compositor),
            compositor,
        }
    }

    /// With little memory to spare, the frame fails each time, and small ones draw in between. With
    /// more, it draws.
    fn assert_survives(self, tree: &Tree, size: PixelSize) {
        let Self {
            mut compositor,
            small,
        } = self;
        // The driver may still be compiling.
        compositor.wait().unwrap();
        limit_address_space(Some(address_space() + SPARE_BYTES));
        for _ in 0..3 {
            assert_out_of_memory(compositor.render(tree, size).map(drop));
            assert!(draw_small(&mut compositor) == small);
        }
        limit_address_space(None);
        compositor.render(tree, size).unwrap();
        assert!(draw_small(&mut compositor) == small);
    }
}

#[track_caller]
fn assert_out_of_memory(result: Result<(), Error>) {
    assert!(
        matches!(result, Err(Error::Render(RenderError::OutOfMemory))),
        "{result:?}"
    );
}

#[test]
fn for_the_output() {
    in_child(MALLOC, |compositor| {
        Survivor::new(compositor).assert_survives(&Tree::new(), PixelSize::splat(SIDE))
    });
}

#[test]
fn for_the_growth_of_an_atlas() {
    in_child(MALLOC, |compositor| {
        Survivor::new(compositor).assert_survives(&showing(SIDE).0, SMALL)
    });
}

#[test]
fn for_views() {
    in_child(MALLOC, |compositor| {
        let mut tree = Tree::new();
        let veil = Layer::color(Color::BLACK.with_alpha(9), rect(0.0, 0.0, 512.0, 512.0));
        for red in 0..64 {
            let group = tree
                .insert(tree.root(), veil.clone().with_opacity(0.5))
                .unwrap();
            // Equal groups would share one view.
            let tinted = Layer::color(Color::rgba(red, 0, 0, 9), rect(0.0, 0.0, 512.0, 512.0));
            tree.insert(group, tinted).unwrap();
        }
        // Its pipelines, in a frame that takes next to no memory.
        let mut survivor = Survivor::new(compositor);
        survivor.compositor.render(&tree, SMALL).unwrap();
        survivor.assert_survives(&tree, PixelSize::splat(512));
    });
}

#[test]
fn for_upload_buffers() {
    in_child(MALLOC, |compositor| {
        let (mut survivor, (mut tree, image)) = (Survivor::new(compositor), showing(SIDE));
        // The atlas stays, and the buffers that filled it are given back.
        for _ in 0..=plyfold_buffers::IDLE_FRAMES {
            survivor.compositor.invalidate();
            survivor
                .compositor
                .render(&tree, SMALL)
                .and_then(|_| survivor.compositor.wait())
                .unwrap();
        }
        let all = TexelRect::from_size(PixelSize::splat(SIDE).to_i32().cast_unit());
        tree.update_image(
            image,
            all,
            Plane::new(&stripes(SIDE)),
            AlphaMode::Premultiplied,
        )
        .unwrap();
        survivor.assert_survives(&tree, SMALL);
    });
}

#[test]
fn for_reading_pixels() {
    in_child(MALLOC, |mut compositor| {
        // First for the pixels themselves, then for the buffer that they pass through.
        for spare in [SPARE_BYTES, 5 * SPARE_BYTES] {
            compositor
                .render(&Tree::new(), PixelSize::splat(SIDE))
                .and_then(|_| compositor.wait())
                .unwrap();
            limit_address_space(Some(address_space() + spare));
            assert_out_of_memory(compositor.read_pixels().map(drop));
            limit_address_space(None);
        }
        let pixels = compositor.read_pixels().unwrap();
        assert!(pixels == vec![255; (4 * SIDE * SIDE) as usize]);
    });
}
