//! No call of the public API panics, hangs or trips wgpu's validation, whatever it is given.
//!
//! `PLYFOLD_SEEDS=7` or `PLYFOLD_SEEDS=0..5000` chooses the sequences of calls.

mod calls;
mod dice;
#[cfg(target_os = "linux")]
mod driver;
mod edits;
mod fonts;
mod images;
mod layers;
mod limits;
mod loss;
mod motion;
#[path = "../pictures/seeds.rs"]
mod seeds;
#[path = "../pictures/turn.rs"]
mod turn;

use std::sync::{LazyLock, Mutex, PoisonError};

use plyfold::{Compositor, Options, PixelSize, wgpu};

use crate::dice::Dice;
use crate::edits::Subject;
use crate::seeds::seeds;
use crate::turn::Turn;

/// The one compositor, with the default options. It is warmed up, so that no mix of features
/// compiles a pipeline.
fn compositor() -> Turn<Compositor> {
    static COMPOSITOR: LazyLock<Mutex<Compositor>> = LazyLock::new(|| {
        let mut compositor =
            Compositor::new(Options::default()).unwrap_or_else(|error| panic!("{error}"));
        compositor.warm_up().unwrap();
        Mutex::new(compositor)
    });
    let mut compositor = COMPOSITOR.lock().unwrap_or_else(PoisonError::into_inner);
    compositor.set_options(Options::default()).unwrap();
    Turn {
        device: compositor.device().clone(),
        guard: compositor,
    }
}

/// A texture that can be a target or an external image.
fn new_view(device: &wgpu::Device, size: PixelSize) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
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
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    texture.create_view(&Default::default())
}

#[test]
fn a_refused_edit_leaves_the_tree_as_it_was() {
    for seed in seeds(300) {
        println!("seed {seed}");
        let (mut dice, mut subject) = (Dice::new(seed), Subject::new());
        let refused = (0..300).filter(|_| !subject.edit(&mut dice)).count();
        assert!((1..300).contains(&refused), "both outcomes must be reached");
    }
}

#[test]
fn the_compositor_draws_or_refuses_whatever_a_tree_takes() {
    let mut compositor = compositor();
    for seed in seeds(24) {
        println!("seed {seed}");
        let (mut dice, mut subject) = (Dice::new(seed), Subject::new());
        compositor.set_options(Options::default()).unwrap();
        for _ in 0..12 {
            (0..12).for_each(|_| _ = subject.edit(&mut dice));
            calls::call(&mut compositor, &subject, &mut dice);
        }
        subject
            .images()
            .for_each(|image| compositor.unbind_external(image));
        calls::assert_still_draws(&mut compositor);
    }
}

#[test]
fn the_reference_renderer_draws_whatever_a_tree_takes() {
    for seed in seeds(60) {
        println!("seed {seed}");
        let (mut dice, mut subject) = (Dice::new(seed), Subject::new());
        for _ in 0..4 {
            (0..36).for_each(|_| _ = subject.edit(&mut dice));
            let size = PixelSize::new(dice.u32(..24), dice.u32(..24));
            assert_eq!(
                plyfold_reference::render(&subject.host, size).len(),
                4 * size.area() as usize
            );
            let shares =
                plyfold_reference::layers_at(&subject.host, dice.integer(), dice.integer());
            assert!(
                shares
                    .iter()
                    .all(|&(_, share)| (0.0..1.001).contains(&share)),
                "{shares:?}"
            );
        }
    }
}
