//! Reading textures back, and showing another picture in place of the frame: what debugging needs.

use plyfold_batch::AtlasId;
use plyfold_geometry::PixelSize;

use crate::copy::Source;
use crate::error::guarded;
use crate::pages::{ArrayTexture, extent, one_page};
use crate::shared::SharedState;
use crate::{RenderError, Renderer, Target};

impl Renderer {
    /// A page of an atlas as the shaders see it: its size, and rows of RGBA. One channel comes as
    /// grey.
    pub fn read_atlas(
        &mut self,
        atlas: AtlasId,
        page: u32,
    ) -> Result<(PixelSize, Vec<u8>), RenderError> {
        let shared = &mut self.shared;
        let source = shared.atlases.get(atlas).ok_or(RenderError::NoPicture)?;
        let size = source.size();
        let is_grey = source.texture.format().components() == 1;
        let mut texels = shared.guarded(|shared| {
            let copy = draw_page(shared, atlas, page)?;
            shared.read(&copy)
        })?;
        if is_grey {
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
        guarded(&self.shared.device, || {
            let texture =
                ArrayTexture::new(&self.shared.device, "substitute", one_page(size), false);
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(4 * size.width),
                rows_per_image: None,
            };
            self.shared.queue.write_texture(
                texture.texture.as_image_copy(),
                pixels,
                layout,
                extent(size, 1),
            );
            self.output.surfaces.substitute = Some(texture);
            Ok(())
        })
    }
}

/// Draws a page of an atlas into a new RGBA texture. Drawing reads any format, on any back end.
fn draw_page(
    shared: &mut SharedState,
    atlas: AtlasId,
    page: u32,
) -> Result<ArrayTexture, RenderError> {
    let source = shared.atlases.get(atlas).ok_or(RenderError::NoPicture)?;
    let copy = ArrayTexture::new(&shared.device, "atlas page", one_page(source.size()), true);
    let target = Target::new(&copy.page_views[0]);
    let mut encoder = shared.encoder("plyfold atlas dump");
    let page = Source::Page(page);
    shared
        .copier
        .encode(&shared.device, None, source, page, &target, &mut encoder);
    shared.queue.submit([encoder.finish()]);
    Ok(copy)
}
