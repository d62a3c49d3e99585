//! Reading textures back, and showing another picture in place of the frame: what debugging needs.

use plyfold_batch::{AtlasId, Pages, TexelFormat};
use plyfold_geometry::PixelSize;

use crate::error::guarded;
use crate::pages::{ArrayTexture, extent};
use crate::{RenderError, Renderer, Target};

impl Renderer {
    /// A page of an atlas as the shaders see it: its size, and rows of RGBA. One channel comes as
    /// grey.
    pub fn read_atlas(
        &mut self,
        atlas: AtlasId,
        page: u32,
    ) -> Result<(PixelSize, Vec<u8>), RenderError> {
        let source = self.textures.atlas(atlas).ok_or(RenderError::NoPicture)?;
        let size = source.size();
        let mut texels = guarded(&self.device, || {
            // Drawing reads any format, on any back end.
            let copy = ArrayTexture::new(&self.device, "atlas page", one_page(size), true);
            self.queue.submit([self.copier.encode(
                &self.device,
                source,
                page,
                &Target::new(&copy.page_views[0]),
            )]);
            Ok(self.readback.read_texture(
                &self.queue,
                copy.texture.as_image_copy(),
                size.width,
                size.height,
            )?)
        })?;
        if source.texture.format().components() == 1 {
            texels
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|texel: &mut [u8; 4]| *texel = [texel[0], texel[0], texel[0], 255]);
        }
        Ok((size, texels))
    }

    /// Until the next frame, copies and reads give these rows of RGBA instead of the kept picture,
    /// which stays as it is.
    pub fn substitute(&mut self, size: PixelSize, pixels: &[u8]) -> Result<(), RenderError> {
        guarded(&self.device, || {
            let texture = ArrayTexture::new(&self.device, "substitute", one_page(size), false);
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(4 * size.width),
                rows_per_image: None,
            };
            self.queue.write_texture(
                texture.texture.as_image_copy(),
                pixels,
                layout,
                extent(size, 1),
            );
            self.textures.substitute = Some(texture);
            Ok(())
        })
    }
}

fn one_page(size: PixelSize) -> Pages {
    Pages {
        format: TexelFormat::Rgba,
        size,
        count: 1,
    }
}
