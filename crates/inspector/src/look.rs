//! The colours and the style that all panels share, and what the colours of a debug view mean.

use egui::{Color32, Context, FontId, TextStyle, Theme};
use plyfold::{DebugView, Report};

pub(crate) const SELECTED: Color32 = Color32::from_rgb(0x19, 0xd3, 0xe6);
pub(crate) const HOVERED: Color32 = Color32::from_rgb(0xff, 0xff, 0xff);
/// What this frame drew, against what it kept.
pub(crate) const DRAWN: Color32 = Color32::from_rgb(0xff, 0x8c, 0x1a);
pub(crate) const KEPT: Color32 = Color32::from_rgb(0x1f, 0xc7, 0x60);
/// Behind a number, for its share of the whole.
pub(crate) const SHARE: Color32 = Color32::from_rgb(0x6b, 0x3f, 0x1a);
/// Around a picture.
pub(crate) const WELL: Color32 = Color32::from_rgb(0x0a, 0x0b, 0x12);
const PANEL: Color32 = Color32::from_rgb(0x17, 0x19, 0x26);

/// Gives a context the look of the panels. Nothing in it moves by itself, so a window can rest.
pub fn set_style(context: &Context) {
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        style.animation_time = 0.0;
        style.scroll_animation = egui::style::ScrollAnimation::none();
        style.interaction.selectable_labels = false;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.spacing.item_spacing = egui::vec2(6.0, 3.0);
        for text in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text, FontId::proportional(12.5));
        }
        style
            .text_styles
            .insert(TextStyle::Monospace, FontId::monospace(11.5));
        let visuals = &mut style.visuals;
        visuals.text_cursor.blink = false;
        (visuals.panel_fill, visuals.window_fill) = (PANEL, PANEL);
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = Color32::from_rgb(0x39, 0x42, 0x7a);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_rgb(0xc8, 0xcc, 0xe0);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_rgb(0xd6, 0xd9, 0xea);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(0x33, 0x37, 0x4f);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0x2a, 0x2d, 0x42);
    });
}

/// The parts of a frame's time: the name, the colour and the milliseconds of each.
pub fn stage_times(report: &Report) -> [(&'static str, Color32, f64); 6] {
    let stages = report.cull_ms + report.batch_ms + report.upload_ms + report.encode_ms;
    [
        ("edits, other", 0x959cbd_u32, report.cpu_ms - stages),
        ("cull", 0x4fe0a0, report.cull_ms),
        ("batch", 0xffd95a, report.batch_ms),
        ("upload", 0xff9f45, report.upload_ms),
        ("encode", 0xff5c7a, report.encode_ms),
        ("wait for GPU", 0x6d83ff, report.frame_ms - report.cpu_ms),
    ]
    .map(|(name, color, ms)| {
        let [_, r, g, b] = color.to_be_bytes();
        (name, Color32::from_rgb(r, g, b), ms.max(0.0))
    })
}

pub(crate) fn debug_view_name(view: DebugView) -> &'static str {
    let named = DebugView::NAMED.iter().find(|&&(_, named)| named == view);
    named.map_or("debug view", |&(name, _)| name)
}

/// A debug view's name, and what its colours mean.
pub fn debug_view_legend(view: DebugView) -> String {
    let name = debug_view_name(view);
    let meaning = match view {
        DebugView::Batches => "a colour for each draw call, where it redrew",
        DebugView::Overdraw => "shaded once is blue, then green, yellow, orange, red",
        DebugView::Damage => "what was redrawn is red",
        DebugView::Views => "drawn in this frame is orange, kept is green",
        DebugView::Culled => "layers behind opaque ones are magenta",
        DebugView::Atlas => "the pages that hold the images",
        _ => return name.to_owned(),
    };
    format!("{name}: {meaning}")
}
