//! Executes a plan as copies between textures.

use plyfold_batch::{Blit, RenderPass, Surface};

use crate::pages::extent;
use crate::surfaces::Surfaces;
use crate::target::{attachment, load};
use crate::timer::Timer;

/// Clears as `pass` does, and copies in place of its draw call.
pub(crate) fn encode(
    blit: &Blit,
    pass: &RenderPass,
    surfaces: &Surfaces,
    timer: Option<&Timer>,
    label: Option<&str>,
    encoder: &mut wgpu::CommandEncoder,
) {
    let (Some(source), Some(picture)) = (surfaces.get(blit.source), surfaces.get(Surface::Output))
    else {
        return;
    };
    let empty_pass = |encoder: &mut wgpu::CommandEncoder, load, timestamp_writes| {
        let color_attachments = &[Some(attachment(&picture.page_views[0], load))];
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label,
            color_attachments,
            timestamp_writes,
            ..Default::default()
        });
    };
    // Only a render pass can take a timestamp, so a timed copy lies between two.
    let start = timer.and_then(|timer| timer.writes(0, true, false));
    let end = timer.and_then(|timer| timer.writes(0, false, true));
    if pass.clear.is_some() || start.is_some() {
        empty_pass(encoder, load(pass), start);
    }
    if let Some(label) = label {
        encoder.insert_debug_marker(label);
    }
    for part in &blit.parts {
        let (from, to) = (part.texels.to_u32(), part.pixels.to_u32());
        encoder.copy_texture_to_texture(
            source.at(from.min.x, from.min.y, part.page),
            picture.at(to.min.x, to.min.y, 0),
            extent(to.size(), 1),
        );
    }
    if end.is_some() {
        empty_pass(encoder, wgpu::LoadOp::Load, end);
    }
}
