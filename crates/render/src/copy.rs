//! Copies a page of a texture, or parts of it, onto a view of any colour format.

use plyfold_buffers::Section;
use plyfold_geometry::{PixelRect, PixelSize};
use rustc_hash::FxHashMap;

use crate::pages::ArrayTexture;
use crate::target::{Target, attachment};

/// As the vertex shader `part` takes a rectangle.
pub(crate) type Edges = [f32; 4];

const PART_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] =
    &[Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Edges>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4],
    })];

/// What to copy.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// All of this page.
    Page(u32),
    /// The rectangles of the first page whose [`Edges`] are in this buffer. They replace the
    /// target's pixels.
    Parts(&'a Section),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    ReplaceAll,
    BlendOverAll,
    ReplaceParts,
}

#[derive(Default)]
pub(crate) struct Copier {
    /// By the target's format.
    pipelines: FxHashMap<(wgpu::TextureFormat, Mode), wgpu::RenderPipeline>,
}

/// A rectangle of a target of this size, in clip space.
pub(crate) fn edges(part: &PixelRect, target: PixelSize) -> Edges {
    let across = |x: i32| 2.0 * x as f32 / target.width as f32 - 1.0;
    let down = |y: i32| 1.0 - 2.0 * y as f32 / target.height as f32;
    let PixelRect { min, max } = part;
    [across(min.x), down(min.y), across(max.x), down(max.y)]
}

impl Copier {
    pub(crate) fn created(&self) -> u64 {
        self.pipelines.len() as u64
    }

    pub(crate) fn warm_up(&mut self, device: &wgpu::Device, format: wgpu::TextureFormat) {
        for mode in [Mode::ReplaceAll, Mode::BlendOverAll, Mode::ReplaceParts] {
            self.pipeline(device, format, mode);
        }
    }

    pub(crate) fn encode(
        &mut self,
        device: &wgpu::Device,
        label: Option<&str>,
        picture: &ArrayTexture,
        source: Source<'_>,
        target: &Target<'_>,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let mode = match source {
            Source::Parts(_) => Mode::ReplaceParts,
            Source::Page(_) if target.is_over => Mode::BlendOverAll,
            Source::Page(_) => Mode::ReplaceAll,
        };
        let pipeline = self.pipeline(device, target.format, mode);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("copy"),
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&picture.view),
            }],
        });
        // A clear spares a tiling GPU from loading pixels that are all replaced.
        let load = if mode == Mode::ReplaceAll {
            wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT)
        } else {
            wgpu::LoadOp::Load
        };
        let color_attachments = &[Some(attachment(target.view, load))];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label,
            color_attachments,
            ..Default::default()
        });
        let size = picture.size().min(target.size);
        pass.set_scissor_rect(0, 0, size.width, size.height);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        match source {
            Source::Page(page) => pass.draw(0..3, page..page + 1),
            Source::Parts(section) => {
                let count = section.size() as usize / size_of::<Edges>();
                pass.set_vertex_buffer(0, section.slice());
                pass.draw(0..4, 0..count as u32);
            }
        }
    }

    fn pipeline(
        &mut self,
        device: &wgpu::Device,
        format: wgpu::TextureFormat,
        mode: Mode,
    ) -> &wgpu::RenderPipeline {
        self.pipelines.entry((format, mode)).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(plyfold_shaders::COPY.into());
            let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("copy"),
                source,
            });
            let overrides = [("TARGET_ENCODES", u8::from(format.has_srgb_suffix()).into())];
            let compilation_options = wgpu::PipelineCompilationOptions {
                constants: &overrides,
                ..Default::default()
            };
            let (entry_point, buffers) = match mode {
                Mode::ReplaceParts => ("part", PART_BUFFERS),
                Mode::ReplaceAll | Mode::BlendOverAll => ("whole", &[][..]),
            };
            let blend = (mode == Mode::BlendOverAll)
                .then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            let targets = &[Some(wgpu::ColorTargetState {
                blend,
                ..format.into()
            })];
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("copy"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(entry_point),
                    compilation_options: compilation_options.clone(),
                    buffers,
                },
                primitive: wgpu::PrimitiveState {
                    topology: wgpu::PrimitiveTopology::TriangleStrip,
                    ..Default::default()
                },
                depth_stencil: None,
                multisample: Default::default(),
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options,
                    targets,
                }),
                multiview_mask: None,
                cache: None,
            })
        })
    }
}
