//! The textures of the atlases, kept as the plan wants them.
//!
//! A plan resizes atlases, moves patches within them, and uploads new ones. A move may start on a
//! page that the resize drops, and end where another move starts. So a frame goes in four steps:
//!
//! 1. [`lift`](Atlases::lift) copies aside each page on which a move starts.
//! 2. [`resize`](Atlases::resize) replaces the textures whose pages have changed.
//! 3. [`put_down`](Atlases::put_down) copies the moved patches to their new places.
//! 4. [`upload`](Atlases::upload) writes the new patches.

use std::ops::Range;

use plyfold_batch::{AtlasId, Move, Pages, Plan, TexelFormat, TexelReader, Upload};
use plyfold_buffers::UploadPool;

use crate::RenderError;
use crate::pages::{ArrayTexture, PagedTexture, extent};

/// Upload buffers are given back after this many frames without use: long enough for video at a low
/// frame rate.
const QUIET_FRAMES: u32 = 8;

pub(crate) struct Atlases {
    pub(crate) uploads: UploadPool,
    pub(crate) textures_created: u64,
    textures: Vec<PagedTexture>,
    generation: u64,
    reader: TexelReader,
    /// Frames in a row without an upload.
    quiet_frames: u32,
}

/// A copy of an atlas page as it was before the frame.
pub(crate) struct LiftedPage {
    copy: ArrayTexture,
    /// Those of the plan's moves that start on it.
    moves: Range<usize>,
}

impl Atlases {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        Self {
            uploads: UploadPool::new(device),
            textures_created: 0,
            textures: Vec::new(),
            generation: 0,
            reader: TexelReader::default(),
            quiet_frames: 0,
        }
    }

    pub(crate) fn clear(&mut self, device: &wgpu::Device) {
        *self = Self {
            textures_created: self.textures_created,
            generation: self.generation + 1,
            ..Self::new(device)
        };
    }

    pub(crate) fn get(&self, atlas: AtlasId) -> Option<&ArrayTexture> {
        self.textures.get(atlas.0 as usize)?.texture()
    }

    /// Grows whenever a texture is replaced or dropped.
    pub(crate) fn generation(&self) -> u64 {
        self.generation
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.textures.iter().map(PagedTexture::bytes).sum()
    }

    pub(crate) fn lift(
        &mut self,
        device: &wgpu::Device,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Vec<LiftedPage> {
        let source = |moved: &Move| (moved.atlas, moved.from.page);
        let by_page = plan.moves.chunk_by(|a, b| source(a) == source(b));
        let mut lifted = Vec::new();
        let mut start = 0;
        for chunk in by_page {
            let Move { atlas, from, .. } = &chunk[0];
            let moves = start..start + chunk.len();
            start = moves.end;
            if let Some(copy) = self.copy_page(device, plan, *atlas, from.page, encoder) {
                lifted.push(LiftedPage { copy, moves });
            }
        }
        lifted
    }

    pub(crate) fn resize(
        &mut self,
        device: &wgpu::Device,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        self.textures
            .resize_with(plan.atlases.len(), PagedTexture::default);
        for (texture, &pages) in self.textures.iter_mut().zip(&plan.atlases) {
            let label = match pages.format {
                TexelFormat::Rgba => "atlas of colours",
                TexelFormat::Byte => "atlas of coverage and video",
                TexelFormat::Half => "atlas of 10-bit video",
                TexelFormat::Blocks(_) => "atlas of compressed blocks",
            };
            if texture.resize(device, label, pages, false, encoder) {
                self.generation += 1;
                self.textures_created += u64::from(pages.count > 0);
            }
        }
    }

    pub(crate) fn put_down(
        &self,
        lifted: Vec<LiftedPage>,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        for page in lifted {
            for Move {
                atlas, from, to, ..
            } in &plan.moves[page.moves]
            {
                let Some(atlas) = self.get(*atlas) else {
                    continue;
                };
                encoder.copy_texture_to_texture(
                    page.copy.at(from.rect.min.x, from.rect.min.y, 0),
                    atlas.at(to.rect.min.x, to.rect.min.y, to.page),
                    extent(to.rect.size().cast_unit(), 1),
                );
            }
        }
    }

    pub(crate) fn upload(
        &mut self,
        plan: &Plan,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        for &image in &plan.dropped_images {
            self.reader.forget(image);
        }
        for upload in &plan.uploads {
            self.upload_patch(plan, upload, encoder)?;
        }
        self.trim_when_quiet(plan);
        Ok(())
    }

    fn trim_when_quiet(&mut self, plan: &Plan) {
        self.quiet_frames = if plan.uploads.is_empty() {
            self.quiet_frames.saturating_add(1)
        } else {
            0
        };
        if self.quiet_frames == QUIET_FRAMES {
            self.uploads.trim();
        }
    }

    fn copy_page(
        &mut self,
        device: &wgpu::Device,
        plan: &Plan,
        atlas: AtlasId,
        page: u32,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Option<ArrayTexture> {
        self.textures_created += 1;
        let copy = ArrayTexture::new(
            device,
            "repacking",
            Pages {
                count: 1,
                ..plan.atlases[atlas.0 as usize]
            },
            false,
        );
        encoder.copy_texture_to_texture(
            self.get(atlas)?.at(0, 0, page),
            copy.at(0, 0, 0),
            extent(copy.size(), 1),
        );
        Some(copy)
    }

    fn upload_patch(
        &mut self,
        plan: &Plan,
        upload: &Upload,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), RenderError> {
        let Some(atlas) = self.textures[upload.atlas.0 as usize].texture() else {
            return Ok(());
        };
        let (format, rect) = (
            plan.atlases[upload.atlas.0 as usize].format,
            upload.location.rect,
        );
        let stride = (rect.width() * format.unit_bytes())
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let mut staged = self.uploads.allocate(u64::from(stride * rect.height()))?;
        let (mut bytes, mut start) = (staged.bytes(), 0);
        self.reader.read(upload, |row| {
            bytes.slice(start..start + row.len()).copy_from_slice(row);
            start += stride as usize;
        });
        let texels = rect.scale(format.unit_size().width, format.unit_size().height);
        let place = atlas.at(texels.min.x, texels.min.y, upload.location.page);
        encoder.copy_buffer_to_texture(
            staged.texels(stride),
            place,
            extent(texels.size().cast_unit(), 1),
        );
        Ok(())
    }
}
