//! What is chosen for devices that users own, and the pictures of a device that must split its
//! render passes.
//!
//! Each device is written down as wgpu describes one of its kind. Of the limits, only those that
//! decide something are.

use std::num::NonZeroU32;

use plyfold_buffers::ConstantsForm::{self, Storage, Texture, Uniform};
use plyfold_buffers::DeviceFacts;
use wgpu::Backend::{self, BrowserWebGpu, Dx12, Gl, Metal, Vulkan};
use wgpu::DeviceType::{self, Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
use wgpu::{AdapterInfo, DownlevelFlags, Features, Limits, PowerPreference};

use super::Abilities;
use super::ranking::rank;
use crate::{Color, Compositor, Filter, Layer, Options, PixelSize, Report, Transform, Tree, rect};

const ARM: u32 = 0x13b5;
const DESKTOP: Features = Features::TEXTURE_COMPRESSION_BC.union(Features::DUAL_SOURCE_BLENDING);
const MOBILE: Features =
    Features::TEXTURE_COMPRESSION_ETC2.union(Features::TEXTURE_COMPRESSION_ASTC);

/// A device with WebGPU's default limits, which have 64 KiB of uniforms and storage in each stage.
struct Device(DeviceFacts);

fn device(backend: Backend, name: &str, features: Features) -> Device {
    Device(DeviceFacts::new(
        adapter(backend, Other, name),
        features,
        Limits::default(),
        DownlevelFlags::all(),
    ))
}

fn adapter(backend: Backend, kind: DeviceType, name: &str) -> AdapterInfo {
    AdapterInfo {
        name: name.to_owned(),
        ..AdapterInfo::new(kind, backend)
    }
}

impl Device {
    fn version(mut self, version: &str) -> Self {
        self.0.info.driver_info = version.to_owned();
        self
    }

    fn vendor(mut self, vendor: u32) -> Self {
        self.0.info.vendor = vendor;
        self
    }

    /// The limits stay as they are, as they do in wgpu.
    fn lacking(mut self, flags: DownlevelFlags) -> Self {
        self.0.flags -= flags;
        self
    }

    /// Nor has it compute shaders.
    fn without_storage(mut self) -> Self {
        self.0.flags -= DownlevelFlags::COMPUTE_SHADERS
            | DownlevelFlags::VERTEX_STORAGE
            | DownlevelFlags::FRAGMENT_STORAGE;
        let max_uniform_buffer_binding_size = self.0.limits.max_uniform_buffer_binding_size;
        self.0.limits = Limits {
            max_uniform_buffer_binding_size,
            ..Limits::downlevel_webgl2_defaults()
        };
        self
    }

    fn small_uniforms(mut self) -> Self {
        self.0.limits.max_uniform_buffer_binding_size = 16 << 10;
        self
    }
}

#[derive(Debug, PartialEq)]
struct Choice {
    /// For a frame whose constants fit in one uniform binding, and for a larger one.
    constants: [ConstantsForm; 2],
    keeps_blocks: bool,
    splits_passes: bool,
    binds_by_name: bool,
}

impl Choice {
    fn of(few: ConstantsForm, many: ConstantsForm) -> Self {
        Self {
            constants: [few, many],
            keeps_blocks: true,
            splits_passes: false,
            binds_by_name: false,
        }
    }

    fn decoding(self) -> Self {
        Self {
            keeps_blocks: false,
            ..self
        }
    }

    fn binding_by_name(self) -> Self {
        Self {
            binds_by_name: true,
            ..self
        }
    }

    fn splitting(self) -> Self {
        Self {
            splits_passes: true,
            ..self
        }
    }
}

fn devices() -> Vec<(Device, Choice)> {
    let angle = "ANGLE (Intel, Intel(R) UHD Graphics 620 Direct3D11 vs_5_0 ps_5_0, D3D11)";
    vec![
        (
            device(Vulkan, "NVIDIA GeForce RTX 3060", DESKTOP),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Vulkan, "Adreno (TM) 650", MOBILE),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Vulkan, "Mali-G78", MOBILE).vendor(ARM),
            Choice::of(Uniform, Storage).splitting(),
        ),
        (
            device(Vulkan, "SwiftShader Device (Subzero)", DESKTOP | MOBILE),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Metal, "Apple M1", DESKTOP | MOBILE),
            Choice::of(Uniform, Storage),
        ),
        (
            device(BrowserWebGpu, "", Features::empty()),
            Choice::of(Uniform, Storage).decoding(),
        ),
        // FXC may compile these.
        (
            device(Dx12, "AMD Radeon RX 6600", DESKTOP),
            Choice::of(Storage, Storage),
        ),
        (
            device(Dx12, "Microsoft Basic Render Driver", DESKTOP).without_storage(),
            Choice::of(Texture, Texture),
        ),
        (
            device(Gl, angle, DESKTOP)
                .version("WebGL 2.0 (OpenGL ES 3.0 Chromium)")
                .without_storage(),
            Choice::of(Texture, Texture),
        ),
        // Desktop OpenGL, from new to old.
        (
            device(Gl, "NVIDIA GeForce GTX 1060/PCIe/SSE2", DESKTOP)
                .version("4.6.0 NVIDIA 550.120"),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Gl, "Mesa Intel(R) HD Graphics 4000 (IVB GT2)", DESKTOP)
                .version("4.2 (Core Profile) Mesa 22.3.5"),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Gl, "SVGA3D; build: RELEASE; LLVM;", DESKTOP)
                .version("4.1 (Core Profile) Mesa 22.3.6")
                .without_storage(),
            Choice::of(Uniform, Uniform).decoding(),
        ),
        (
            device(Gl, "Intel(R) HD Graphics 4000", DESKTOP)
                .version("4.0.0 - Build 10.18.10.5161")
                .without_storage()
                .small_uniforms(),
            Choice::of(Uniform, Texture).decoding(),
        ),
        // It has storage and compute shaders as extensions, which wgpu cannot use at this version.
        (
            device(Gl, "llvmpipe (LLVM 15.0.6, 256 bits)", DESKTOP)
                .version("3.3 (Core Profile) Mesa 22.3.6"),
            Choice::of(Uniform, Texture).decoding().binding_by_name(),
        ),
        // OpenGL ES.
        (
            device(Gl, "Adreno (TM) 630", MOBILE).version("OpenGL ES 3.2 V@415.0"),
            Choice::of(Uniform, Storage),
        ),
        (
            device(Gl, "Mali-G52", MOBILE)
                .version("OpenGL ES 3.2 v1.r26p0-01eac0")
                .vendor(ARM)
                .lacking(DownlevelFlags::VERTEX_STORAGE),
            Choice::of(Uniform, Uniform).splitting(),
        ),
        (
            device(Gl, "Mali-T860", MOBILE)
                .version("OpenGL ES 3.2 v1.r18p0-01rel0")
                .vendor(ARM)
                .lacking(DownlevelFlags::VERTEX_STORAGE)
                .small_uniforms(),
            Choice::of(Uniform, Texture).splitting(),
        ),
        (
            device(Gl, "Adreno (TM) 330", Features::TEXTURE_COMPRESSION_ETC2)
                .version("OpenGL ES 3.0 V@140.0")
                .without_storage()
                .small_uniforms(),
            Choice::of(Uniform, Texture),
        ),
    ]
}

#[test]
fn each_device_is_asked_only_for_what_it_does_well() {
    for (Device(facts), expected) in devices() {
        let abilities = Abilities::of(&facts);
        let few = if abilities.uniform_when_few {
            Uniform
        } else {
            abilities.constants
        };
        let found = Choice {
            constants: [few, abilities.constants],
            keeps_blocks: !abilities.block_formats.is_empty(),
            splits_passes: abilities.max_pass_instances.is_some(),
            binds_by_name: abilities.binds_by_name,
        };
        assert_eq!(found, expected, "{:?}", facts.info);
        assert!(
            found.constants.iter().all(|form| form.works_on(&facts)),
            "{:?}",
            facts.info
        );
        assert_eq!(
            abilities.block_row_alignment,
            if facts.info.backend == Gl { 256 } else { 1 }
        );
        assert_eq!(
            abilities.dual_source,
            facts.features.contains(Features::DUAL_SOURCE_BLENDING)
        );
    }
}

#[test]
fn a_render_pass_on_mali_stays_well_within_180_megabytes() {
    let Device(mali) = device(Vulkan, "Mali-G78", MOBILE).vendor(ARM);
    assert_eq!(
        Abilities::of(&mali).max_pass_instances,
        NonZeroU32::new(122_282)
    );
}

#[test]
fn a_gpu_wins_over_software_whatever_the_back_ends() {
    let lavapipe = adapter(Vulkan, Cpu, "llvmpipe (LLVM 15.0.6, 256 bits)");
    let softpipe = adapter(Gl, Other, "softpipe");
    let warp = adapter(Dx12, Cpu, "Microsoft Basic Render Driver");
    let old_radeon = adapter(Gl, Other, "AMD CAICOS (DRM 2.50.0)");
    let virtio = adapter(Vulkan, VirtualGpu, "Virtio-GPU Venus");
    let intel = adapter(Vulkan, IntegratedGpu, "Intel(R) Xe Graphics");
    let nvidia = adapter(Vulkan, DiscreteGpu, "NVIDIA GeForce RTX 3060");
    // The adapters in wgpu's order, and which of them wins with no preference, for low power and
    // for speed.
    for (adapters, winners) in [
        (vec![&lavapipe, &old_radeon], [1, 1, 1]),
        (vec![&warp, &old_radeon], [1, 1, 1]),
        (vec![&lavapipe, &softpipe], [0, 0, 0]),
        (vec![&lavapipe, &virtio], [1, 1, 1]),
        (vec![&virtio, &old_radeon], [0, 1, 1]),
        (vec![&intel, &nvidia, &lavapipe], [0, 0, 1]),
        (vec![&lavapipe, &nvidia, &intel, &old_radeon], [1, 2, 1]),
    ] {
        let preferences = [
            PowerPreference::None,
            PowerPreference::LowPower,
            PowerPreference::HighPerformance,
        ];
        let winner = |preference| {
            (0..adapters.len())
                .min_by_key(|&index| rank(adapters[index], preference))
                .unwrap()
        };
        assert_eq!(preferences.map(winner), winners, "{adapters:?}");
    }
}

/// Opaque and translucent squares that overlap, some of them turned, and a blurred group of the
/// same.
fn squares() -> Tree {
    let (mut tree, mut random) = (Tree::new(), fastrand::Rng::with_seed(1));
    let blurred = tree
        .insert(tree.root(), Layer::group().with_filter(Filter::Blur(1.0)))
        .unwrap();
    for number in 0..60 {
        let color = Color::hex(random.u32(..)).with_alpha(if number % 3 == 0 { 128 } else { 255 });
        let square = Layer::color(
            color,
            rect(random.u8(..50).into(), random.u8(..50).into(), 14.0, 14.0),
        );
        let square = if number % 5 == 0 {
            square.with_transform(Transform::rotate_degrees(6.0))
        } else {
            square
        };
        tree.insert(if number < 20 { blurred } else { tree.root() }, square)
            .unwrap();
    }
    tree
}

#[test]
fn split_render_passes_give_the_same_pixels_and_are_counted() {
    let (tree, mut compositor) = (squares(), Compositor::new(Options::default()).unwrap());
    let is_timed = compositor.set_gpu_timing(true);
    for (switch, value) in [
        ("occlusion", "cpu"),
        ("occlusion", "depth"),
        ("buffers", "per-draw"),
    ] {
        let mut options = Options::default();
        options.set(switch, value).unwrap();
        let mut draw = |limit: u32| -> (Report, Vec<u8>, Vec<u32>) {
            compositor.abilities.max_pass_instances = NonZeroU32::new(limit);
            compositor.set_options(options.clone()).unwrap();
            let report = compositor.render(&tree, PixelSize::splat(64)).unwrap();
            let plan = compositor.batcher.last_plan();
            let instances = |draws: &[plyfold_batch::Draw]| {
                draws.iter().map(|draw| draw.instances.len() as u32).sum()
            };
            let passes = plan
                .render_passes
                .iter()
                .map(|pass| instances(&plan.draws[pass.draws.clone()]))
                .collect();
            (report, compositor.read_pixels().unwrap(), passes)
        };
        let (whole, expected, passes) = draw(0);
        for limit in [1, 7, 16] {
            let (split, pixels, _) = draw(limit);
            assert!(pixels == expected, "{switch} {value}, {limit} instances");
            let parts: u32 = passes
                .iter()
                .map(|instances| instances.div_ceil(limit).max(1))
                .sum();
            assert_eq!(split.render_passes, u64::from(parts));
            assert!(
                split.render_passes > whole.render_passes
                    && split.draw_calls >= split.render_passes
            );
            assert!(limit > 1 || split.draw_calls == u64::from(passes.iter().sum::<u32>()));
            // Metal may give no timestamp that can be believed.
            assert!(split.gpu_ms.is_some() == is_timed || cfg!(target_vendor = "apple"));
        }
    }
}
