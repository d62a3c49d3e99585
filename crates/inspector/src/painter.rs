//! Draws what egui gives, with the wgpu that plyfold uses. `egui-wgpu` is made for an older one.

use std::collections::HashMap;
use std::ops::Range;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, Color32, ImageData, Mesh, Rect, TextureId, TexturesDelta};
use plyfold::{PixelSize, wgpu};

const VERTICES: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Vertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm8x4],
};

/// Holds egui's textures and its last meshes, and draws them over any target.
pub struct Painter {
    device: wgpu::Device,
    queue: wgpu::Queue,
    layout: wgpu::BindGroupLayout,
    pipelines: HashMap<wgpu::TextureFormat, wgpu::RenderPipeline>,
    textures: HashMap<TextureId, Texture>,
    /// Those that the last meshes are the last to use.
    doomed: Vec<TextureId>,
    meshes: Option<Meshes>,
}

struct Texture {
    texture: wgpu::Texture,
    group: wgpu::BindGroup,
}

struct Meshes {
    /// In clip space.
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    draws: Vec<Draw>,
}

struct Draw {
    /// In pixels.
    clip: Rect,
    texture: TextureId,
    indices: Range<u32>,
}

impl Painter {
    /// One that has nothing to draw yet. It must be given all output of one [`egui::Context`].
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some("panels"),
                entries: &[entry(0, texture), entry(1, sampler)],
            }),
            device: device.clone(),
            queue: queue.clone(),
            pipelines: HashMap::new(),
            textures: HashMap::new(),
            doomed: Vec::new(),
            meshes: None,
        }
    }

    /// The device that it draws with.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// Takes the output of one of egui's passes, for a target of `size`.
    pub fn update(
        &mut self,
        mut textures: TexturesDelta,
        primitives: Vec<ClippedPrimitive>,
        size: PixelSize,
        pixels_per_point: f32,
    ) {
        for id in self.doomed.drain(..) {
            self.textures.remove(&id);
        }
        self.doomed.extend(textures.free.drain());
        for (id, deltas) in textures.set.drain() {
            deltas.iter().for_each(|delta| self.set_texture(id, delta));
        }

        let (mut all, mut draws) = (Mesh::default(), Vec::new());
        for ClippedPrimitive {
            clip_rect,
            primitive,
        } in primitives
        {
            let Primitive::Mesh(mut mesh) = primitive else {
                continue;
            };
            let (texture, first) = (std::mem::take(&mut mesh.texture_id), all.indices.len());
            // That renumbers the vertices: WebGL2 has no base vertex.
            all.append(mesh);
            draws.push(Draw {
                clip: clip_rect * pixels_per_point,
                texture,
                indices: first as u32..all.indices.len() as u32,
            });
        }
        let [across, down] = size.to_array().map(|side| side as f32 / pixels_per_point);
        for Vertex { pos, .. } in &mut all.vertices {
            *pos = egui::pos2(2.0 * pos.x / across - 1.0, 1.0 - 2.0 * pos.y / down);
        }
        self.meshes = (!all.is_empty()).then(|| Meshes {
            vertices: self.buffer(wgpu::BufferUsages::VERTEX, &all.vertices),
            indices: self.buffer(wgpu::BufferUsages::INDEX, &all.indices),
            draws,
        });
    }

    /// Draws the last meshes over what `target` holds.
    pub fn paint(&mut self, target: &wgpu::TextureView) {
        let Some(meshes) = &self.meshes else { return };
        let (texture, device) = (target.texture(), &self.device);
        let pipeline = self.pipelines.entry(texture.format());
        let pipeline = pipeline.or_insert_with(|| compile(device, &self.layout, texture.format()));
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("panels"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Load,
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_vertex_buffer(0, meshes.vertices.slice(..));
        pass.set_index_buffer(meshes.indices.slice(..), wgpu::IndexFormat::Uint32);
        for draw in &meshes.draws {
            let [left, right] =
                [draw.clip.min.x, draw.clip.max.x].map(|x| (x.round() as u32).min(texture.width()));
            let [top, bottom] = [draw.clip.min.y, draw.clip.max.y]
                .map(|y| (y.round() as u32).min(texture.height()));
            if let Some(texture) = self.textures.get(&draw.texture)
                && left < right
                && top < bottom
            {
                pass.set_scissor_rect(left, top, right - left, bottom - top);
                pass.set_bind_group(0, &texture.group, &[]);
                pass.draw_indexed(draw.indices.clone(), 0, 0..1);
            }
        }
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }

    fn buffer<T: bytemuck::Pod>(&self, usage: wgpu::BufferUsages, values: &[T]) -> wgpu::Buffer {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("panels"),
            size: size_of_val(values) as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        self.queue
            .write_buffer(&buffer, 0, bytemuck::cast_slice(values));
        buffer
    }

    fn set_texture(&mut self, id: TextureId, delta: &ImageDelta) {
        let ImageData::Color(image) = &delta.image;
        let [width, height] = image.resolution().map(|side| side as u32);
        let extent = wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        };
        if delta.is_whole() {
            let texture = self.create_texture(extent, delta.options);
            self.textures.insert(id, texture);
        }
        let Some(Texture { texture, .. }) = self.textures.get(&id) else {
            return;
        };
        let [x, y] = delta.pos.unwrap_or_default().map(|at| at as u32);
        let corner = wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x, y, z: 0 },
            ..texture.as_image_copy()
        };
        let rows = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(width * size_of::<Color32>() as u32),
            rows_per_image: None,
        };
        self.queue
            .write_texture(corner, image.as_raw(), rows, extent);
    }

    fn create_texture(&self, size: wgpu::Extent3d, options: egui::TextureOptions) -> Texture {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("panels"),
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let filter = |filter| match filter {
            egui::TextureFilter::Nearest => wgpu::FilterMode::Nearest,
            egui::TextureFilter::Linear => wgpu::FilterMode::Linear,
        };
        let wrap = match options.wrap_mode {
            egui::TextureWrapMode::ClampToEdge => wgpu::AddressMode::ClampToEdge,
            egui::TextureWrapMode::Repeat => wgpu::AddressMode::Repeat,
            egui::TextureWrapMode::MirroredRepeat => wgpu::AddressMode::MirrorRepeat,
        };
        let sampler = self.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wrap,
            address_mode_v: wrap,
            mag_filter: filter(options.magnification),
            min_filter: filter(options.minification),
            ..Default::default()
        });
        let view = texture.create_view(&Default::default());
        let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("panels"),
            layout: &self.layout,
            entries: &[
                entry(0, wgpu::BindingResource::TextureView(&view)),
                entry(1, wgpu::BindingResource::Sampler(&sampler)),
            ],
        });
        Texture { texture, group }
    }
}

impl std::fmt::Debug for Painter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Painter").finish_non_exhaustive()
    }
}

fn compile(
    device: &wgpu::Device,
    textures: &wgpu::BindGroupLayout,
    format: wgpu::TextureFormat,
) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("painter.wgsl"));
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("panels"),
        bind_group_layouts: &[Some(textures)],
        ..Default::default()
    });
    let compilation_options = wgpu::PipelineCompilationOptions {
        constants: &[("TARGET_ENCODES", u8::from(format.has_srgb_suffix()).into())],
        ..Default::default()
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("panels"),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: compilation_options.clone(),
            buffers: &[Some(VERTICES)],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options,
            targets: &[Some(wgpu::ColorTargetState {
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                ..format.into()
            })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
