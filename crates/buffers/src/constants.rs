//! An array of rows that shaders index, behind whichever kind of binding the device does best.

use std::num::NonZeroU64;

use wgpu::DownlevelFlags;

use crate::error::check_size;
use crate::mapped::TEXEL_ALIGNMENT;
use crate::sizing::{Capacity, buffer_limit};
use crate::{DeviceFacts, Error, Ring, Stats};

/// Sixteen bytes of constants: a `vec4<u32>` to the shader.
pub type ConstantRow = [u32; 4];

const PLACE: &str = "constants";
const ROW_BYTES: u64 = size_of::<ConstantRow>() as u64;
const LARGEST_WINDOW: u64 = 64 << 10;
/// Rows in one line of the data texture.
const LINE_ROWS: u32 = 1024;
const LINE_BYTES: u64 = LINE_ROWS as u64 * ROW_BYTES;

/// The kind of binding through which shaders read [`Constants`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConstantsForm {
    /// A uniform buffer, of which a draw sees one [window](Constants::window_rows).
    Uniform,
    /// A read-only storage buffer.
    Storage,
    /// An `Rgba32Uint` texture.
    Texture,
}

impl ConstantsForm {
    /// Whether shaders on this device can read the form.
    pub fn works_on(self, device: &DeviceFacts) -> bool {
        self.is_supported(&device.limits) && (self != Self::Storage || has_storage(device))
    }

    /// Whether these limits allow the form. On OpenGL they may allow storage that the device cannot
    /// use: [`works_on`](Self::works_on) knows that too.
    pub fn is_supported(self, limits: &wgpu::Limits) -> bool {
        match self {
            Self::Uniform => {
                limits.max_uniform_buffers_per_shader_stage > 0
                    && limits.max_dynamic_uniform_buffers_per_pipeline_layout > 0
                    && limits.max_uniform_buffer_binding_size
                        >= limits.min_uniform_buffer_offset_alignment.into()
                    && limits.max_buffer_size > window_bytes(limits)
            }
            Self::Storage => {
                limits.max_storage_buffers_per_shader_stage > 0
                    && limits.max_storage_buffers_in_vertex_stage > 0
                    && limits.max_storage_buffers_in_fragment_stage > 0
                    && limits.max_storage_buffer_binding_size >= ROW_BYTES
            }
            Self::Texture => {
                limits.max_sampled_textures_per_shader_stage > 0
                    && limits.max_texture_dimension_2d >= LINE_ROWS
            }
        }
    }
}

fn has_storage(device: &DeviceFacts) -> bool {
    let in_both_stages = device
        .flags
        .contains(DownlevelFlags::VERTEX_STORAGE | DownlevelFlags::FRAGMENT_STORAGE);
    // Older OpenGL may have storage buffers as an extension. But wgpu can bind one only by a number
    // in the shader, which it writes from GLSL 4.20 on, and relies on only where there are compute
    // shaders.
    let can_be_bound = device.gl_version().is_none_or(|version| {
        version.is_at_least((4, 2), (3, 1))
            && device.flags.contains(DownlevelFlags::COMPUTE_SHADERS)
    });
    in_both_stages && can_be_bound
}

fn window_bytes(limits: &wgpu::Limits) -> u64 {
    limits.max_uniform_buffer_binding_size.min(LARGEST_WINDOW) / ROW_BYTES * ROW_BYTES
}

/// One frame's rows, for vertex and fragment shaders to read with `constant_row(address)`.
#[derive(Debug)]
pub struct Constants {
    binding: Binding,
    alignment_rows: u32,
    needs_barrier: bool,
    capacity: Capacity,
    store: Store,
    bind_group: wgpu::BindGroup,
    stats: Stats,
}

#[derive(Debug)]
enum Store {
    Buffer(wgpu::Buffer),
    Texture(wgpu::Texture),
}

impl Constants {
    /// Makes the layout and a first, small store. Fails if the form does not
    /// [work](ConstantsForm::works_on) on the device.
    pub fn new(device: &wgpu::Device, form: ConstantsForm) -> Result<Self, Error> {
        let facts = DeviceFacts::of(device);
        if !form.works_on(&facts) {
            return Err(Error::UnsupportedForm(form));
        }
        let limits = &facts.limits;
        let binding = Binding::new(device, form, limits);
        let limit = match form {
            ConstantsForm::Uniform => buffer_limit(device) - binding.window_bytes,
            ConstantsForm::Storage => {
                buffer_limit(device).min(limits.max_storage_buffer_binding_size)
            }
            ConstantsForm::Texture => {
                buffer_limit(device).min(u64::from(limits.max_texture_dimension_2d) * LINE_BYTES)
            }
        };
        let capacity = Capacity::new(LINE_BYTES, limit / ROW_BYTES * ROW_BYTES);
        let mut stats = Stats::default();
        let (store, bind_group) = binding.create_store(capacity.bytes(), &mut stats);
        let alignment_rows = limits
            .min_uniform_buffer_offset_alignment
            .div_ceil(ROW_BYTES as u32);
        let needs_barrier = form == ConstantsForm::Storage && copies_overtake_readers(&facts);
        Ok(Self {
            binding,
            alignment_rows,
            needs_barrier,
            capacity,
            store,
            bind_group,
            stats,
        })
    }

    /// The form that this was made with.
    pub fn form(&self) -> ConstantsForm {
        self.binding.form
    }

    /// How many rows one draw can reach, or `None` if it reaches all. Addresses count from the
    /// start of the window.
    pub fn window_rows(&self) -> Option<u32> {
        (self.form() == ConstantsForm::Uniform)
            .then_some((self.binding.window_bytes / ROW_BYTES) as u32)
    }

    /// A window starts at a multiple of this many rows: 16 at default limits.
    pub fn window_alignment_rows(&self) -> u32 {
        self.alignment_rows
    }

    /// WGSL that declares binding 0 of `group`, and `fn constant_row(address: u32) -> vec4<u32>`.
    pub fn wgsl(&self, group: u32) -> String {
        let rows = self.binding.window_bytes / ROW_BYTES;
        let (variable, row) = match self.form() {
            ConstantsForm::Uniform => (
                format!("var<uniform> constant_rows: array<vec4<u32>, {rows}>"),
                "constant_rows[address]".into(),
            ),
            ConstantsForm::Storage => (
                "var<storage, read> constant_rows: array<vec4<u32>>".into(),
                "constant_rows[address]".into(),
            ),
            ConstantsForm::Texture => (
                "var constant_rows: texture_2d<u32>".into(),
                format!(
                    "textureLoad(constant_rows, vec2(address % {LINE_ROWS}u, address / {LINE_ROWS}u), 0)"
                ),
            ),
        };
        format!(
            "@group({group}) @binding(0) {variable};\n\n\
             fn constant_row(address: u32) -> vec4<u32> {{\n    return {row};\n}}\n"
        )
    }

    /// The layout of the group, which never changes.
    pub fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.binding.layout
    }

    /// The group to bind, which an upload may replace. The uniform form takes one dynamic offset,
    /// in bytes.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.bind_group
    }

    /// Binds the group with its window at `first_row`, a multiple of the
    /// [alignment](Self::window_alignment_rows) that is not past the rows uploaded. Forms without a
    /// window ignore `first_row`.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, group: u32, first_row: u32) {
        match self.form() {
            ConstantsForm::Uniform => {
                pass.set_bind_group(group, &self.bind_group, &[first_row * ROW_BYTES as u32])
            }
            _ => pass.set_bind_group(group, &self.bind_group, &[]),
        }
    }

    /// Records a copy that replaces all rows. Call it once a frame, before the passes that read
    /// them.
    pub fn upload(
        &mut self,
        ring: &mut Ring,
        encoder: &mut wgpu::CommandEncoder,
        rows: &[ConstantRow],
    ) -> Result<(), Error> {
        let bytes: &[u8] = bytemuck::cast_slice(rows);
        let size = bytes.len() as u64;
        check_size(PLACE, size, self.capacity.limit())?;
        if self.capacity.require(size) || self.capacity.end_frame(size) {
            (self.store, self.bind_group) = self
                .binding
                .create_store(self.capacity.bytes(), &mut self.stats);
        }
        self.stats.bytes_live = size;
        match &self.store {
            Store::Buffer(buffer) => {
                if self.needs_barrier && size > 0 {
                    wait_for_readers(encoder, buffer);
                }
                ring.write(encoder, bytes, buffer, 0)
            }
            Store::Texture(_) if rows.is_empty() => Ok(()),
            Store::Texture(texture) => write_texture(ring, encoder, rows, texture),
        }
    }

    /// The figures of the buffer or texture. Live bytes are the last upload.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

/// llvmpipe's GL lets a copy overtake earlier fragment shaders that read a storage buffer.
fn copies_overtake_readers(device: &DeviceFacts) -> bool {
    device.info.backend == wgpu::Backend::Gl && device.info.device_type == wgpu::DeviceType::Cpu
}

/// Claiming that the readers wrote to the buffer makes wgpu put a memory barrier before the copy.
fn wait_for_readers(encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer) {
    let written = wgpu::BufferTransition {
        buffer,
        state: wgpu::BufferUses::STORAGE_READ_WRITE,
    };
    encoder.transition_resources([written].into_iter(), [].into_iter());
}

/// Copies the full lines, then what is left of the last, so that no padding is uploaded.
fn write_texture(
    ring: &mut Ring,
    encoder: &mut wgpu::CommandEncoder,
    rows: &[ConstantRow],
    texture: &wgpu::Texture,
) -> Result<(), Error> {
    let mut upload = ring.allocate(size_of_val(rows) as u64, TEXEL_ALIGNMENT)?;
    upload.bytes().copy_from_slice(bytemuck::cast_slice(rows));
    let (lines, rest) = (rows.len() as u32 / LINE_ROWS, rows.len() as u32 % LINE_ROWS);
    for (y, width, height) in [(0, LINE_ROWS, lines), (lines, rest, 1)] {
        if width > 0 && height > 0 {
            let mut source = upload.texels(LINE_BYTES as u32);
            source.layout.offset += u64::from(y) * LINE_BYTES;
            let origin = wgpu::Origin3d { x: 0, y, z: 0 };
            let target = wgpu::TexelCopyTextureInfo {
                origin,
                ..texture.as_image_copy()
            };
            encoder.copy_buffer_to_texture(
                source,
                target,
                wgpu::Extent3d {
                    width,
                    height,
                    depth_or_array_layers: 1,
                },
            );
        }
    }
    Ok(())
}

/// What stays the same when the store is replaced.
#[derive(Debug)]
struct Binding {
    device: wgpu::Device,
    form: ConstantsForm,
    layout: wgpu::BindGroupLayout,
    /// Zero for the forms without a window.
    window_bytes: u64,
}

impl Binding {
    fn new(device: &wgpu::Device, form: ConstantsForm, limits: &wgpu::Limits) -> Self {
        let window_bytes = if form == ConstantsForm::Uniform {
            window_bytes(limits)
        } else {
            0
        };
        // A stated size spares wgpu a check at every draw.
        let buffer = |ty, has_dynamic_offset, size| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset,
            min_binding_size: NonZeroU64::new(size),
        };
        let ty = match form {
            ConstantsForm::Uniform => buffer(wgpu::BufferBindingType::Uniform, true, window_bytes),
            ConstantsForm::Storage => buffer(
                wgpu::BufferBindingType::Storage { read_only: true },
                false,
                ROW_BYTES,
            ),
            ConstantsForm::Texture => wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Uint,
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
        };
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some(PLACE),
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility,
                ty,
                count: None,
            }],
        });
        Self {
            device: device.clone(),
            form,
            layout,
            window_bytes,
        }
    }

    fn create_store(&self, capacity: u64, stats: &mut Stats) -> (Store, wgpu::BindGroup) {
        match self.form {
            ConstantsForm::Uniform => {
                self.create_buffer(capacity, wgpu::BufferUsages::UNIFORM, stats)
            }
            ConstantsForm::Storage => {
                self.create_buffer(capacity, wgpu::BufferUsages::STORAGE, stats)
            }
            ConstantsForm::Texture => self.create_texture(capacity, stats),
        }
    }

    fn create_buffer(
        &self,
        capacity: u64,
        usage: wgpu::BufferUsages,
        stats: &mut Stats,
    ) -> (Store, wgpu::BindGroup) {
        // A window may start at the last row, and must still end inside the buffer.
        let size = capacity + self.window_bytes;
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(PLACE),
            size,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        stats.buffers_created += 1;
        stats.bytes_reserved = size;
        let window = wgpu::BufferBinding {
            buffer: &buffer,
            offset: 0,
            size: NonZeroU64::new(self.window_bytes),
        };
        let bind_group = self.create_bind_group(wgpu::BindingResource::Buffer(window));
        (Store::Buffer(buffer), bind_group)
    }

    fn create_texture(&self, capacity: u64, stats: &mut Stats) -> (Store, wgpu::BindGroup) {
        let lines = capacity.div_ceil(LINE_BYTES);
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(PLACE),
            size: wgpu::Extent3d {
                width: LINE_ROWS,
                height: lines as u32,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        stats.textures_created += 1;
        stats.bytes_reserved = lines * LINE_BYTES;
        let view = texture.create_view(&Default::default());
        (
            Store::Texture(texture),
            self.create_bind_group(wgpu::BindingResource::TextureView(&view)),
        )
    }

    fn create_bind_group(&self, resource: wgpu::BindingResource<'_>) -> wgpu::BindGroup {
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(PLACE),
            layout: &self.layout,
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource,
            }],
        })
    }
}
