//! Every call of a compositor, with outputs, targets and textures that may not suit it.

use plyfold::wgpu::{self, TextureFormat, TextureUsages};
use plyfold::{
    Color, Compositor, DebugView, Error, Layer, Options, PixelPoint, PixelSize, RenderError,
    Target, Tree, rect,
};

use crate::dice::Dice;
use crate::edits::Subject;

/// Most frames have this size, so that they are drawn from their damage.
const OUTPUT: PixelSize = PixelSize::new(40, 32);

/// Makes a call of some kind, then draws a frame.
pub(crate) fn call(compositor: &mut Compositor, subject: &Subject, dice: &mut Dice) {
    let (host, image) = (&subject.host, dice.pick(&Vec::from_iter(subject.images())));
    match dice.u8(..19) {
        0 => allow_refusal(compositor.render(host, dice.size(64))),
        1 => allow_refusal(compositor.render(&dice.pick(&subject.guests).snapshot(), OUTPUT)),
        2 | 3 => {
            allow_refusal(compositor.render_to(host, &target(&texture(compositor, dice), dice)))
        }
        4 => allow_refusal(compositor.copy_to(&target(&texture(compositor, dice), dice))),
        5 | 6 => allow_refusal(compositor.bind_external(image, &texture(compositor, dice))),
        7 => compositor.unbind_external(image),
        8 => allow_refusal(compositor.read_pixels()),
        9 => compositor.invalidate(),
        10 => compositor
            .set_options(options(dice))
            .and_then(|()| compositor.warm_up())
            .unwrap(),
        11 => compositor.preload([image]),
        12 => allow_refusal(compositor.explain(host, OUTPUT)),
        13 => compositor.set_debug_view(dice.perhaps(2, |dice| dice.pick(DebugView::NAMED).1)),
        _ => {
            let hits =
                compositor.hit_test(host, PixelPoint::new(dice.amount(40.0), dice.amount(32.0)));
            assert!(hits.iter().all(|hit| hit.point.is_finite()), "{hits:?}");
        }
    }
    allow_refusal(compositor.render(host, OUTPUT));
}

/// Whatever came before must have left the compositor in working order.
#[track_caller]
pub(crate) fn assert_still_draws(compositor: &mut Compositor) {
    let mut tree = Tree::new();
    tree.insert(
        tree.root(),
        Layer::color(Color::BLACK, rect(0.0, 0.0, 1.0, 1.0)),
    )
    .unwrap();
    compositor.set_debug_view(None);
    compositor.render(&tree, PixelSize::new(2, 1)).unwrap();
    assert_eq!(
        compositor.read_pixels().unwrap(),
        [0, 0, 0, 255, 255, 255, 255, 255]
    );
}

/// The compositor may refuse, but not because wgpu did.
#[track_caller]
pub(crate) fn allow_refusal<T>(result: Result<T, Error>) {
    if let Err(
        error @ Error::Render(
            RenderError::Refused(_) | RenderError::OutOfMemory | RenderError::Buffers(_),
        ),
    ) = result
    {
        panic!("{error}");
    }
}

fn options(dice: &mut Dice) -> Options {
    let mut options = Options::default();
    // Another form of constants would compile every pipeline again.
    for switch in [(); 3]
        .map(|()| dice.pick(Options::SWITCHES))
        .iter()
        .filter(|switch| switch.name != "constants")
    {
        options.set(switch.name, dice.pick(switch.values)).unwrap();
    }
    match dice.u8(..4) {
        0 => {
            (
                options.look_back,
                options.texture_budget,
                options.view_cache_budget,
            ) = (0, 0, 0)
        }
        1 => {
            (
                options.look_back,
                options.texture_budget,
                options.view_cache_budget,
            ) = (usize::MAX, u64::MAX, u64::MAX)
        }
        _ => {}
    }
    options
}

/// Half of them suit every use.
fn texture(compositor: &Compositor, dice: &mut Dice) -> wgpu::TextureView {
    use TextureFormat::{
        Bgra8UnormSrgb, Depth32Float, R8Unorm, Rgba8Uint, Rgba8Unorm, Rgba16Float,
    };
    let size = dice.pick(&[OUTPUT, OUTPUT, PixelSize::new(2, 2), PixelSize::new(7, 90)]);
    let mut descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: size.width,
            height: size.height,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: Rgba8Unorm,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    match dice.u8(..10) {
        0 | 1 => {
            descriptor.format = dice.pick(&[
                Bgra8UnormSrgb,
                Depth32Float,
                R8Unorm,
                Rgba8Uint,
                Rgba16Float,
            ])
        }
        2 => {
            descriptor.usage = dice.pick(&[
                TextureUsages::RENDER_ATTACHMENT,
                TextureUsages::TEXTURE_BINDING,
            ])
        }
        3 => descriptor.sample_count = 4,
        4 => descriptor.mip_level_count = 2,
        _ => {}
    }
    let last_level = wgpu::TextureViewDescriptor {
        base_mip_level: descriptor.mip_level_count - 1,
        ..Default::default()
    };
    compositor
        .device()
        .create_texture(&descriptor)
        .create_view(&last_level)
}

fn target<'a>(view: &'a wgpu::TextureView, dice: &mut Dice) -> Target<'a> {
    let (target, levels) = (Target::new(view), view.texture().mip_level_count());
    let target = target.with_size(target.size() / levels);
    match dice.u8(..5) {
        0 | 1 => target.preserved(),
        2 => target.over(),
        3 if levels == 1 => target.with_size(dice.size(48)).preserved(),
        _ => target,
    }
}
