use plyfold_buffers::{
    ConstantRow, Constants, ConstantsForm, Error, IDLE_FRAMES, ReadbackPool, Ring, SharedBuffer,
    Sharing,
};

use crate::gpu::Gpu;

const SIDE: u32 = 320;

/// An instance is one pixel. Its row says where it is, read by the vertex shader, and its colour,
/// read by the other.
const SHADER: &str = "
struct Item { @builtin(position) position: vec4<f32>, @location(0) @interpolate(flat) address: u32 }

@vertex fn vertex(@builtin(vertex_index) corner: u32, @location(0) address: u32) -> Item {
    let pixel = vec2<f32>(constant_row(address).xy + vec2(corner & 1u, corner >> 1u));
    return Item(vec4(pixel.x / 160.0 - 1.0, 1.0 - pixel.y / 160.0, 0.0, 1.0), address);
}

@fragment fn fragment(item: Item) -> @location(0) u32 {
    let row = constant_row(item.address);
    return row.z ^ row.w;
}";

fn pipeline(gpu: &Gpu, constants: &Constants) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl((constants.wgsl(1) + SHADER).into());
    let module = &gpu
        .device
        .create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source,
        });
    let layout = gpu
        .device
        .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[None, Some(constants.layout())],
            ..Default::default()
        });
    let addresses = wgpu::VertexBufferLayout {
        array_stride: 4,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Uint32],
    };
    let (buffers, targets) = (
        &[Some(addresses)],
        &[Some(wgpu::TextureFormat::R32Uint.into())],
    );
    gpu.device
        .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
}

/// Draws each count of items to a target of its own, all before one submit.
fn assert_all_items_draw(gpu: &Gpu, form: ConstantsForm, window_rows: Option<u32>) {
    let mut constants = Constants::new(&gpu.device, form).unwrap();
    assert_eq!(constants.window_rows(), window_rows);
    let pipeline = pipeline(gpu, &constants);
    let mut ring = Ring::new(&gpu.device);
    let mut vertices = SharedBuffer::new(&gpu.device, wgpu::BufferUsages::VERTEX, Sharing::Shared);
    let mut encoder = gpu.encoder();
    let frames = [1, 257, 1024, 4097, 100_000, 3].map(|count: u32| {
        let rows: Vec<ConstantRow> = (0..count)
            .map(|item| [item % SIDE, item / SIDE, !item, count])
            .collect();
        let window = window_rows.unwrap_or(count);
        let addresses: Vec<u32> = (0..count).map(|item| item % window).collect();
        vertices.reset();
        let section = vertices
            .write(&mut ring, &mut encoder, bytemuck::cast_slice(&addresses), 4)
            .unwrap();
        constants.upload(&mut ring, &mut encoder, &rows).unwrap();
        ring.finish(&encoder);

        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let target = gpu.texture([SIDE, SIDE], wgpu::TextureFormat::R32Uint, usage);
        let view = &target.create_view(&Default::default());
        let color = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_vertex_buffer(0, section.slice());
        for first in (0..count).step_by(window as usize) {
            constants.bind(&mut pass, 1, first);
            pass.draw(0..4, first..count.min(first + window));
        }
        (count, target)
    });
    gpu.run(encoder);
    for (count, target) in frames {
        let pixels = ReadbackPool::new(&gpu.device)
            .read_texture(&gpu.queue, target.as_image_copy(), SIDE, SIDE)
            .unwrap();
        let expected = (0..SIDE * SIDE)
            .flat_map(|item| if item < count { !item ^ count } else { 0 }.to_le_bytes());
        assert!(expected.eq(pixels), "{form:?}, {count} items");
    }

    for _ in 0..IDLE_FRAMES {
        gpu.frame(&mut ring, |ring, encoder| {
            constants.upload(ring, encoder, &[]).unwrap()
        });
    }
    assert_eq!(
        constants.stats().bytes_reserved,
        (16 << 10) + 16 * u64::from(window_rows.unwrap_or(0))
    );
}

#[test]
fn uniform_with_16_kib_bindings() {
    assert_all_items_draw(&Gpu::webgl2(), ConstantsForm::Uniform, Some(1024));
}

#[test]
fn uniform_with_64_kib_bindings() {
    let limits = wgpu::Limits {
        max_uniform_buffer_binding_size: 64 << 10,
        ..wgpu::Limits::downlevel_defaults()
    };
    assert_all_items_draw(
        &Gpu::with_limits(limits),
        ConstantsForm::Uniform,
        Some(4096),
    );
}

#[test]
fn storage() {
    assert_all_items_draw(
        &Gpu::with_limits(wgpu::Limits::default()),
        ConstantsForm::Storage,
        None,
    );
}

#[test]
fn texture() {
    assert_all_items_draw(&Gpu::webgl2(), ConstantsForm::Texture, None);
}

#[test]
fn what_the_device_cannot_do_is_an_error() {
    let gpu = Gpu::with_max_buffer_size(1 << 20);
    let storage = Constants::new(&gpu.device, ConstantsForm::Storage);
    assert_eq!(
        storage.unwrap_err(),
        Error::UnsupportedForm(ConstantsForm::Storage)
    );
    for (form, most_rows) in [
        (ConstantsForm::Uniform, 65_536 - 1024),
        (ConstantsForm::Texture, 65_536),
    ] {
        let mut constants = Constants::new(&gpu.device, form).unwrap();
        gpu.frame(&mut Ring::new(&gpu.device), |ring, encoder| {
            let rows = vec![[0; 4]; most_rows + 1];
            assert!(matches!(
                constants.upload(ring, encoder, &rows),
                Err(Error::TooLarge { .. })
            ));
            constants.upload(ring, encoder, &rows[1..]).unwrap();
        });
    }
}
