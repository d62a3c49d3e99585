//! Draws a frame a second time, a few draw calls at a time, to see what each of them did.
//!
//! That happens on a *replica*: a copy of an output's picture and views. So the output's own pixels
//! and figures stay as they are. A replica that is given every plan stays equal to its output.

use std::ops::Range;

use plyfold_batch::{Plan, Surface};
use plyfold_geometry::{PixelRect, PixelSize};

use crate::bind_groups::BindGroups;
use crate::passes::PassEncoder;
use crate::surfaces::Surfaces;
use crate::{Output, RenderError, Renderer, blit};

/// A copy of the picture and the views of a [`Renderer`].
pub struct Replica {
    surfaces: Surfaces,
    bind_groups: BindGroups,
    picture_size: PixelSize,
}

impl Renderer {
    /// Copies the picture and the views as they are. It waits, so that the copy delays no frame.
    pub fn replicate(&mut self) -> Result<Replica, RenderError> {
        let surfaces = self.shared.guarded(|shared| {
            let mut encoder = shared.device.create_command_encoder(&Default::default());
            let copy = self.output.surfaces.duplicate(&shared.device, &mut encoder);
            shared.queue.submit([encoder.finish()]);
            Ok(copy)
        })?;
        self.wait()?;
        Ok(Replica {
            surfaces,
            bind_groups: BindGroups::default(),
            picture_size: PixelSize::zero(),
        })
    }

    /// Gives a replica the textures that the last plan draws into.
    pub fn prepare_replay(
        &mut self,
        replica: &mut Replica,
        plan: &Plan,
        size: PixelSize,
    ) -> Result<(), RenderError> {
        replica.picture_size = size;
        replica.bind_groups.forget_stale(&self.shared);
        self.shared.guarded(|shared| {
            let device = &shared.device;
            let mut encoder = device.create_command_encoder(&Default::default());
            let surfaces = &mut replica.surfaces;
            if surfaces.resize(device, plan, Some(size), &mut encoder) {
                replica.bind_groups.clear();
            }
            shared.queue.submit([encoder.finish()]);
            Ok(())
        })
    }

    /// Draws some of the last plan's render pass `number` again. The parts must come in order, and
    /// before the next frame, which overwrites the buffers that they read.
    pub fn replay(
        &mut self,
        replica: &mut Replica,
        plan: &Plan,
        number: usize,
        draws: Range<usize>,
    ) -> Result<(), RenderError> {
        self.shared.guarded(|shared| {
            let mut encoder = shared.device.create_command_encoder(&Default::default());
            if let Some(blit) = plan.as_blit().filter(|_| shared.options.blit) {
                let pass = &plan.render_passes[number];
                blit::encode(&blit, pass, &replica.surfaces, None, None, &mut encoder);
            } else {
                let mut passes = PassEncoder {
                    shared,
                    surfaces: &mut replica.surfaces,
                    bind_groups: &mut replica.bind_groups,
                    timer: None,
                    plan,
                    output: Output::Kept(replica.picture_size),
                };
                passes.encode_some(number, draws, &mut encoder)?;
            }
            shared.queue.submit([encoder.finish()]);
            Ok(())
        })
    }

    /// A rectangle of a replica's page, as rows of premultiplied RGBA.
    pub fn read_replica(
        &mut self,
        replica: &Replica,
        surface: Surface,
        page: u32,
        pixels: PixelRect,
    ) -> Result<Vec<u8>, RenderError> {
        // As in `read_pixels`, a read must not overtake a pass.
        self.wait()?;
        let texture = replica.surfaces.get(surface);
        let (texture, pixels) = (texture.ok_or(RenderError::NoPicture)?, pixels.to_u32());
        let corner = texture.at(pixels.min.x, pixels.min.y, page);
        self.shared
            .guarded(|shared| shared.read_part(corner, pixels.size()))
    }
}
