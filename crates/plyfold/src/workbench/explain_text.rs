//! An [`Explanation`] as text for a terminal.

use std::collections::BTreeMap;
use std::fmt;

use super::{ExplainedDirect, ExplainedDraw, ExplainedLayer, ExplainedView, Explanation};
use crate::Report;

/// Names are quoted and escaped, so that none can break a line or steer a terminal.
impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report {
            damaged_pixels,
            pixels_shaded,
            render_passes,
            ..
        } = self.report;
        if damaged_pixels == 0 {
            return writeln!(f, "Nothing that shows has changed, so nothing is drawn.");
        }
        writeln!(
            f,
            "Damaged pixels: {damaged_pixels}. Shaded: {pixels_shaded}. Render passes: {render_passes}."
        )?;
        self.write_views(f)?;
        self.write_direct(f)?;
        self.write_draws(f)?;
        self.write_culled(f)?;
        self.write_advice(f)
    }
}

impl Explanation {
    fn write_views(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nViews: {}", self.views.len())?;
        for ExplainedView {
            layer,
            size: [width, height],
            kept,
            reason,
        } in &self.views
        {
            writeln!(
                f,
                "  {layer:?}, {width} × {height}{}: {reason}",
                if *kept { ", kept" } else { "" }
            )?;
        }
        Ok(())
    }

    fn write_draws(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nDraw calls: {}", self.draws.len())?;
        for (draw, number) in self.draws.iter().zip(1..) {
            let ExplainedDraw {
                target,
                blend,
                instances,
                features,
                layer,
                reason,
                ..
            } = draw;
            let shader = if features.is_empty() {
                "colour".to_owned()
            } else {
                features.join(", ")
            };
            writeln!(f, "  {number}. Into {target}, from {layer:?} on: {reason}")?;
            writeln!(
                f,
                "     quads: {instances}; blend: {blend}; shader: {shader}"
            )?;
        }
        self.cleared
            .iter()
            .try_for_each(|layer| writeln!(f, "  {layer:?} needs none: the clear draws it"))
    }

    fn write_culled(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nCulled layers: {}", self.culled.len())?;
        for ExplainedLayer {
            layer,
            content_only,
            reason,
            hidden_by,
        } in &self.culled
        {
            write!(
                f,
                "  {}{layer:?}: {reason}",
                if *content_only { "the content of " } else { "" }
            )?;
            for (index, hider) in hidden_by.iter().enumerate() {
                write!(f, "{} {hider:?}", if index == 0 { " by" } else { "," })?;
            }
            writeln!(f)?;
        }
        Ok(())
    }

    fn write_advice(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.want_mipmaps.is_empty() {
            writeln!(f, "\nImages that skip texels: {}", self.want_mipmaps.len())?;
        }
        self.want_mipmaps.iter().try_for_each(|layer| {
            writeln!(
                f,
                "  {layer:?} shows at less than half its size: `mipmap` sampling would be smoother, and cheaper to move"
            )
        })
    }

    /// One line for each reason, since thousands of layers may share it.
    fn write_direct(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        for ExplainedDirect { layer, reason } in &self.direct {
            by_reason.entry(reason).or_default().push(layer);
        }
        for (reason, layers) in by_reason {
            write!(f, "  None for {:?}", layers[0])?;
            if layers.len() > 1 {
                write!(f, " and {} more", layers.len() - 1)?;
            }
            writeln!(f, ": {reason}")?;
        }
        Ok(())
    }
}
