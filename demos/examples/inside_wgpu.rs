//! plyfold inside an application that has its own device and draws with its own pipeline.
//!
//! The application's texture becomes a layer, with no copy, and the compositor draws into the
//! application's target. The last frame is saved as `inside_wgpu.png`.

use plyfold::{
    Color, Compositor, Filter, Image, Layer, Options, RoundedRect, Target, TexelSize, Transform,
    Tree, rect, wgpu,
};

/// Not `…Srgb`: the compositor reads and blends colours as they are encoded.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const SIDE: u32 = 320;

const SHADER: &str = "
struct Corner { @builtin(position) position: vec4f, @location(0) color: vec4f }

@vertex fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) frame: u32) -> Corner {
    let angle = 2.094 * f32(corner) + 0.1 * f32(frame);
    var color = vec4(0.2, 0.2, 0.2, 1.0);
    color[corner] = 1.0;
    return Corner(vec4(0.9 * sin(angle), 0.9 * cos(angle), 0.0, 1.0), color);
}

@fragment fn fragment(corner: Corner) -> @location(0) vec4f { return corner.color; }
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let app = Application::new()?;
    let game = app.texture(wgpu::TextureUsages::TEXTURE_BINDING);
    let screen = app.texture(wgpu::TextureUsages::COPY_SRC);

    // The game, tilted and with rounded corners, under a bar of frosted glass.
    let mut tree = Tree::new();
    let image = tree.add_image(Image::external(TexelSize::splat(SIDE), true)?);
    let frame = RoundedRect::new(rect(-130.0, -130.0, 260.0, 260.0), 24.0);
    let place = Transform::rotate_degrees(-6.0).then(Transform::translate(160.0, 160.0));
    tree.insert(
        tree.root(),
        Layer::image(image, frame.rect)
            .with_clip(frame)
            .with_transform(place),
    )?;
    let bar = RoundedRect::new(rect(16.0, 200.0, 288.0, 64.0), 32.0);
    let glass = Layer::color(Color::WHITE.with_alpha(60), bar.rect).with_clip(bar);
    tree.insert(tree.root(), glass.with_backdrop_filter(Filter::Blur(8.0)))?;

    let mut compositor = Compositor::with_device(&app.device, &app.queue, Options::default())?;
    compositor.bind_external(image, &game)?;
    for frame in 0..3 {
        app.draw(&game, frame);
        tree.mark_external_changed(image, None)?;
        let report = compositor.render_to(&tree, &Target::new(&screen))?;
        println!(
            "Frame {frame}: {} draw calls, {} bytes uploaded",
            report.draw_calls, report.uploaded_bytes
        );
    }

    let mut readback = plyfold_buffers::ReadbackPool::new(&app.device);
    let pixels = readback.read_texture(&app.queue, screen.texture().as_image_copy(), SIDE, SIDE)?;
    Ok(image::save_buffer(
        "inside_wgpu.png",
        &pixels,
        SIDE,
        SIDE,
        image::ColorType::Rgba8,
    )?)
}

/// What was there before plyfold: a device, and a triangle that turns.
struct Application {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipeline: wgpu::RenderPipeline,
}

impl Application {
    fn new() -> Result<Self, Box<dyn std::error::Error>> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle().with_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source,
        });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(FORMAT.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Ok(Self {
            device,
            queue,
            pipeline,
        })
    }

    fn texture(&self, usage: wgpu::TextureUsages) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: SIDE,
                height: SIDE,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        texture.create_view(&Default::default())
    }

    fn draw(&self, view: &wgpu::TextureView, frame: u32) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            store: wgpu::StoreOp::Store,
        };
        let attachment = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        };
        let color_attachments = &[Some(attachment)];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.draw(0..3, frame..frame + 1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }
}
