//! Reading texels back to the CPU.

use std::sync::mpsc;

use crate::error::check_size;
use crate::sizing::{buffer_limit, size_class};
use crate::{Error, IDLE_FRAMES, Stats};

const PLACE: &str = "readback pool";
const SMALLEST_CLASS: u64 = 16 << 10;
/// Larger regions are read in bands, so that no texture is too large to read.
const LARGEST_BAND: u64 = 32 << 20;

/// Readback buffers by size class. A buffer that stays idle is given back.
#[derive(Debug)]
pub struct ReadbackPool {
    device: wgpu::Device,
    band_limit: u64,
    idle: Vec<IdleBuffer>,
    buffers_created: u64,
}

#[derive(Debug)]
struct IdleBuffer {
    buffer: wgpu::Buffer,
    frames: u32,
}

impl ReadbackPool {
    /// An empty pool.
    pub fn new(device: &wgpu::Device) -> Self {
        let band_limit = buffer_limit(device).min(LARGEST_BAND);
        Self {
            device: device.clone(),
            band_limit,
            idle: Vec::new(),
            buffers_created: 0,
        }
    }

    /// Reads `width` × `height` texels of one layer, from the origin of `source`, as rows without
    /// padding.
    ///
    /// Submits a copy and blocks until the GPU has run it, and so all that was submitted before.
    pub fn read_texture(
        &mut self,
        queue: &wgpu::Queue,
        source: wgpu::TexelCopyTextureInfo<'_>,
        width: u32,
        height: u32,
    ) -> Result<Vec<u8>, Error> {
        let block_bytes =
            readable_block_bytes(&source, width, height).map_err(Error::Unreadable)?;
        if width == 0 || height == 0 {
            return Ok(Vec::new());
        }
        let (block_width, block_height) = source.texture.format().block_dimensions();
        let row_bytes = width / block_width * block_bytes;
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        check_size(PLACE, stride.into(), self.band_limit)?;
        let rows = height / block_height;
        let band_rows = rows.min(self.band_limit as u32 / stride);

        let mut texels = reserve(u64::from(row_bytes) * u64::from(rows))?;
        let buffer = self.take(u64::from(band_rows * stride));
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(stride),
            rows_per_image: None,
        };
        for first_row in (0..rows).step_by(band_rows as usize) {
            let count = band_rows.min(rows - first_row);
            let origin = wgpu::Origin3d {
                y: source.origin.y + first_row * block_height,
                ..source.origin
            };
            let mut encoder = self.device.create_command_encoder(&Default::default());
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin, ..source },
                wgpu::TexelCopyBufferInfo {
                    buffer: &buffer,
                    layout,
                },
                wgpu::Extent3d {
                    width,
                    height: count * block_height,
                    depth_or_array_layers: 1,
                },
            );
            queue.submit([encoder.finish()]);
            for row in self
                .map(&buffer, u64::from(count * stride))?
                .chunks(stride as usize)
            {
                texels.extend_from_slice(&row[..row_bytes as usize]);
            }
            buffer.unmap();
        }
        self.idle.push(IdleBuffer { buffer, frames: 0 });
        Ok(texels)
    }

    /// Counts a frame, and gives back buffers that were unused for [`IDLE_FRAMES`] frames.
    pub fn end_frame(&mut self) {
        self.idle.retain_mut(|idle| {
            idle.frames += 1;
            idle.frames <= IDLE_FRAMES
        });
    }

    /// Gives back every buffer at once.
    pub fn trim(&mut self) {
        self.idle.clear();
    }

    /// The pool's figures. Nothing is live between reads.
    pub fn stats(&self) -> Stats {
        let bytes_reserved = self.idle.iter().map(|idle| idle.buffer.size()).sum();
        Stats {
            buffers_created: self.buffers_created,
            bytes_reserved,
            ..Stats::default()
        }
    }

    fn take(&mut self, size: u64) -> wgpu::Buffer {
        let size = size_class(size.max(SMALLEST_CLASS)).min(self.band_limit);
        if let Some(index) = self.idle.iter().position(|idle| idle.buffer.size() == size) {
            return self.idle.swap_remove(index).buffer;
        }
        self.buffers_created += 1;
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(PLACE),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    fn map(&self, buffer: &wgpu::Buffer, size: u64) -> Result<wgpu::BufferView, Error> {
        let (sender, receiver) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..size, move |result| {
            _ = sender.send(result)
        });
        crate::wait(&self.device, None)?;
        // Another thread that polls the device may be the one to run the callback.
        receiver
            .recv()
            .unwrap_or(Err(wgpu::BufferAsyncError))
            .map_err(|cause| Error::map(PLACE, cause))?;
        buffer
            .get_mapped_range(..size)
            .map_err(|cause| Error::map(PLACE, cause))
    }
}

/// A picture can take a gigabyte, and where the GPU shares the CPU's memory, both run out together.
fn reserve(bytes: u64) -> Result<Vec<u8>, Error> {
    let mut texels = Vec::new();
    let length = usize::try_from(bytes).unwrap_or(usize::MAX);
    texels
        .try_reserve_exact(length)
        .map_err(|_| Error::OutOfHostMemory(bytes))?;
    Ok(texels)
}

/// The bytes in one texel block, or why wgpu would refuse to copy the region.
fn readable_block_bytes(
    source: &wgpu::TexelCopyTextureInfo<'_>,
    width: u32,
    height: u32,
) -> Result<u32, String> {
    let wgpu::TexelCopyTextureInfo {
        texture,
        mip_level,
        origin: wgpu::Origin3d { x, y, z },
        aspect,
    } = *source;
    let format = texture.format();
    if !texture.usage().contains(wgpu::TextureUsages::COPY_SRC) {
        return Err("the texture lacks the COPY_SRC usage".into());
    }
    if texture.sample_count() != 1 {
        return Err(format!(
            "the texture has {} samples a texel, and only 1 can be copied",
            texture.sample_count()
        ));
    }
    if mip_level >= texture.mip_level_count() {
        return Err(format!(
            "mip level {mip_level} was asked of a texture with {}",
            texture.mip_level_count()
        ));
    }
    let level = texture
        .size()
        .mip_level_size(mip_level, texture.dimension())
        .physical_size(format);
    let within = |start: u32, length: u32, end: u32| {
        start.checked_add(length).is_some_and(|last| last <= end)
    };
    if !(within(x, width, level.width)
        && within(y, height, level.height)
        && z < level.depth_or_array_layers)
    {
        return Err(format!(
            "{width}×{height} texels at ({x}, {y}, {z}) leave a texture of {}×{}×{}",
            level.width, level.height, level.depth_or_array_layers
        ));
    }
    let (across, down) = format.block_dimensions();
    if [x % across, width % across, y % down, height % down] != [0; 4] {
        return Err(format!(
            "{width}×{height} texels at ({x}, {y}) cut the {across}×{down} blocks of {format:?}"
        ));
    }
    if format.is_depth_stencil_format() && (width, height) != (level.width, level.height) {
        return Err(format!("a texture of {format:?} can only be copied whole"));
    }
    format
        .block_copy_size(Some(aspect))
        .ok_or_else(|| format!("aspect {aspect:?} of {format:?} cannot be copied"))
}
