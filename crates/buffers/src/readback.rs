//! Reading texels back to the CPU.

use std::sync::mpsc;

use crate::blocking::{CAN_BLOCK, pause};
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
    /// Submits a copy and blocks until the GPU has run it, and so all that was submitted before. A
    /// browser cannot do that, and needs [`start_reading`](Self::start_reading).
    pub fn read_texture(
        &mut self,
        queue: &wgpu::Queue,
        source: wgpu::TexelCopyTextureInfo<'_>,
        width: u32,
        height: u32,
    ) -> Result<Vec<u8>, Error> {
        let bands = self.bands(source, width, height)?;
        let mut texels = reserve(&bands)?;
        if !CAN_BLOCK {
            return Err(Error::WouldBlock);
        }
        let Some(first) = bands.first() else {
            return Ok(texels);
        };
        let buffer = self.take(first.bytes());
        for band in bands {
            let copy = band.copy(&self.device, queue, source, buffer.clone());
            crate::wait(&self.device, None)?;
            // Another thread that polls the device may be the one to run the callback.
            let outcome = copy.mapped.recv();
            copy.append_to(&mut texels, outcome.ok())?;
        }
        self.idle.push(IdleBuffer { buffer, frames: 0 });
        Ok(texels)
    }

    /// Submits the copy that [`read_texture`](Self::read_texture) does, and does not wait for it.
    pub fn start_reading(
        &mut self,
        queue: &wgpu::Queue,
        source: wgpu::TexelCopyTextureInfo<'_>,
        width: u32,
        height: u32,
    ) -> Result<Reading, Error> {
        let bands = self.bands(source, width, height)?;
        let texels = reserve(&bands)?;
        let copies = bands.into_iter().map(|band| {
            let buffer = self.take(band.bytes());
            band.copy(&self.device, queue, source, buffer)
        });
        Ok(Reading {
            copies: copies.collect(),
            device: self.device.clone(),
            texels,
        })
    }

    /// No band is larger than the first.
    fn bands(
        &self,
        source: wgpu::TexelCopyTextureInfo<'_>,
        width: u32,
        height: u32,
    ) -> Result<Vec<Band>, Error> {
        let block_bytes =
            readable_block_bytes(&source, width, height).map_err(Error::Unreadable)?;
        if width == 0 || height == 0 {
            return Ok(Vec::new());
        }
        let (block_width, block_height) = source.texture.format().block_dimensions();
        let row_bytes = width / block_width * block_bytes;
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        check_size(PLACE, stride.into(), self.band_limit)?;
        let all_rows = height / block_height;
        let band_rows = all_rows.min(self.band_limit as u32 / stride);
        let band = |first_row: u32| Band {
            first_row,
            rows: band_rows.min(all_rows - first_row),
            width,
            row_bytes,
            stride,
        };
        Ok((0..all_rows)
            .step_by(band_rows as usize)
            .map(band)
            .collect())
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
}

/// Texels on their way to the CPU. It borrows nothing.
#[derive(Debug)]
pub struct Reading {
    device: wgpu::Device,
    copies: Vec<BandCopy>,
    texels: Vec<u8>,
}

impl Reading {
    /// The rows, without padding. Outside a browser nothing else drives the device, so there it blocks.
    pub async fn texels(mut self) -> Result<Vec<u8>, Error> {
        for copy in self.copies {
            let outcome = loop {
                match copy.mapped.try_recv() {
                    Err(mpsc::TryRecvError::Empty) => pause(&self.device).await?,
                    outcome => break outcome.ok(),
                }
            };
            copy.append_to(&mut self.texels, outcome)?;
        }
        Ok(self.texels)
    }
}

/// Rows of texel blocks that one buffer holds.
#[derive(Clone, Copy, Debug)]
struct Band {
    first_row: u32,
    rows: u32,
    /// In texels.
    width: u32,
    row_bytes: u32,
    stride: u32,
}

type MapResult = Result<(), wgpu::BufferAsyncError>;

#[derive(Debug)]
struct BandCopy {
    band: Band,
    buffer: wgpu::Buffer,
    mapped: mpsc::Receiver<MapResult>,
}

impl Band {
    fn bytes(&self) -> u64 {
        u64::from(self.rows * self.stride)
    }

    fn copy(
        self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        mut source: wgpu::TexelCopyTextureInfo<'_>,
        buffer: wgpu::Buffer,
    ) -> BandCopy {
        let (_, block_height) = source.texture.format().block_dimensions();
        source.origin.y += self.first_row * block_height;
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(self.stride),
            rows_per_image: None,
        };
        let extent = wgpu::Extent3d {
            width: self.width,
            height: self.rows * block_height,
            depth_or_array_layers: 1,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            source,
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            extent,
        );
        queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..self.bytes(), move |result| {
            _ = sender.send(result)
        });
        BandCopy {
            band: self,
            buffer,
            mapped,
        }
    }
}

impl BandCopy {
    /// There is no `outcome` if wgpu has dropped the callback.
    fn append_to(&self, texels: &mut Vec<u8>, outcome: Option<MapResult>) -> Result<(), Error> {
        let outcome = outcome.unwrap_or(Err(wgpu::BufferAsyncError));
        outcome.map_err(|cause| Error::map(PLACE, cause))?;
        let mapped = self.buffer.get_mapped_range(..self.band.bytes());
        for row in mapped
            .map_err(|cause| Error::map(PLACE, cause))?
            .chunks(self.band.stride as usize)
        {
            texels.extend_from_slice(&row[..self.band.row_bytes as usize]);
        }
        self.buffer.unmap();
        Ok(())
    }
}

/// A picture can take a gigabyte, and where the GPU shares the CPU's memory, both run out together.
fn reserve(bands: &[Band]) -> Result<Vec<u8>, Error> {
    let bytes = bands
        .iter()
        .map(|band| u64::from(band.rows * band.row_bytes))
        .sum();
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
