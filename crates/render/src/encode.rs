//! Packs the typed quads and records of a plan into the bytes that the shaders read.
//!
//! `plyfold_shaders` declares each layout. Nothing is decided here: the plan has already given
//! every quad its draw call, and every item's records their rows.

use std::borrow::Borrow;

use plyfold_batch::{Instance, ItemRecords, Mapping, PaintRecord, Records, Shape};
use plyfold_shaders::records::Header;
use plyfold_shaders::{Instance as PackedInstance, Record, Row, Unorm16};

/// Replaces `packed` by these instances, at 64 bytes each.
pub(crate) fn instances(
    instances: impl IntoIterator<Item: Borrow<Instance>>,
    packed: &mut Vec<PackedInstance>,
) {
    packed.clear();
    packed.extend(instances.into_iter().map(|it| instance(it.borrow())));
}

#[inline]
fn instance(instance: &Instance) -> PackedInstance {
    let (min, max) = (instance.texels.min, instance.texels.max);
    let packed = PackedInstance {
        shape: Default::default(),
        texels: [min.x, min.y, max.x, max.y].map(|edge| edge as u16),
        color: instance.color.map(Unorm16::new),
        features: instance.features.bits() as u16,
        paint: instance.paint as u8,
        page: instance.page as u8,
        depth: instance.depth,
    };
    match instance.shape {
        Shape::Upright(quad) => packed.with_shape(quad),
        Shape::Slanted(quad) => packed.with_shape(quad),
        Shape::Placed(quad) => packed.with_shape(quad),
    }
}

/// Replaces `rows` by the frame's constants.
pub(crate) fn records(all: &Records, rows: &mut Vec<Row>) {
    rows.clear();
    rows.resize(all.row_count() as usize, Row::default());
    for item in &all.items {
        let own = &mut rows[item.rows.start as usize..item.rows.end as usize];
        item_records(item, all, own);
    }
}

/// Writes records in the order that [`plyfold_shaders::records`] gives.
fn item_records(item: &ItemRecords, all: &Records, rows: &mut [Row]) {
    // The header says where the effects start, so it is written last.
    let mut cursor = Cursor {
        rows,
        next: Header::ROWS,
    };
    match &item.mapping {
        Mapping::InShape => {}
        Mapping::Slanted(slanted) => cursor.write(slanted),
        Mapping::Placed(placement) => cursor.write(placement),
    }
    for paint in all.paints_of(item) {
        cursor.write_paint(paint);
    }
    let first_effect_row = cursor.next as u32;
    for part in all.gradient_of(item) {
        cursor.write_paint(part);
    }
    cursor.write_each(all.matrices_of(item));
    cursor.write_each(all.cuts_of(item));
    cursor.write_each(all.clips_of(item));
    debug_assert_eq!(cursor.next, rows.len(), "records fill their rows");
    header(item, first_effect_row).write_to(rows);
}

fn header(item: &ItemRecords, first_effect_row: u32) -> Header {
    let mask = item.mask.unwrap_or_default();
    let backdrop = item.backdrop.map(|it| it.pixels).unwrap_or_default();
    Header {
        anchor: item.anchor,
        opacity: item.opacity,
        first_effect_row,
        mask_offset: mask.offset,
        backdrop_offset: backdrop.offset,
        mask_page: mask.page as u8,
        backdrop_page: backdrop.page as u8,
        mix: item.backdrop.map_or(0, |it| it.mix as u8),
        matrix_count: item.matrices.len() as u8,
        cut_count: item.cuts.len() as u16,
        clip_count: item.clips.len() as u16,
    }
}

/// Writes records one after another. Each starts a row.
struct Cursor<'a> {
    rows: &'a mut [Row],
    next: usize,
}

impl Cursor<'_> {
    #[inline]
    fn write<R: Record>(&mut self, record: &R) {
        record.write_to(&mut self.rows[self.next..]);
        self.next += R::ROWS;
    }

    #[inline]
    fn write_each<R: Record>(&mut self, records: &[R]) {
        records.iter().for_each(|record| self.write(record));
    }

    fn write_paint(&mut self, paint: &PaintRecord) {
        match paint {
            PaintRecord::Mosaic(mosaic) => self.write(mosaic),
            PaintRecord::Plane(plane) => self.write(plane),
            PaintRecord::Video(video) => self.write(video),
            PaintRecord::ComponentAlpha(text) => self.write(text),
            PaintRecord::BlurStep(step) => self.write(step),
            PaintRecord::Shadow(shadow) => self.write(shadow),
            PaintRecord::Custom(custom) => self.write(custom),
            PaintRecord::Box(styled) => self.write(styled),
            PaintRecord::BoxShadow(shadow) => self.write(shadow),
            PaintRecord::Gradient(gradient) => self.write(gradient),
            PaintRecord::Stop(stop) => self.write(stop),
        }
    }
}
