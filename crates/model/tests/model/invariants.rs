//! What must hold of a model after any commit.

use plyfold_geometry::{Bounds, Homography};
use plyfold_model::{Chunk, Node, Totals, Traits};

/// Sums may be taken in any order, and of two opaque rectangles of one area either may be chosen.
fn assert_alike(found: Totals, expected: Totals) {
    let exact = |totals: Totals| (totals.bounds, totals.layers, totals.traits);
    assert_eq!(exact(found), exact(expected));
    assert!((found.paint_area - expected.paint_area).abs() <= 1e-9 * expected.paint_area);
    assert!((found.opaque.area() - expected.opaque.area()).abs() < 1e-6);
}

/// Places and chunks depend on the edits that led to a tree, so those need only be sound.
pub(crate) fn assert_equal(found: Node<'_>, expected: Node<'_>) {
    let own = |node: Node<'_>| (node.id, node.outline(), node.is_3d, node.child_count());
    assert_eq!(own(found), own(expected));
    assert_eq!(found.to_parent(), expected.to_parent());
    assert_alike(found.inner(), expected.inner());
    assert_alike(found.outer(), expected.outer());
    assert_places_are_sound(found);
    assert_chunks_are_sound(found);
    for (found, expected) in found.children().zip(expected.children()) {
        assert_equal(found, expected);
    }
}

fn assert_places_are_sound(parent: Node<'_>) {
    let mut places = Vec::new();
    parent.list_places(&mut places);
    assert_eq!(places.len(), parent.child_count());
    assert_eq!(parent.children().count(), parent.child_count());
    let mut behind = None;
    for (child, place) in parent.children().zip(places) {
        assert_eq!(child.place_in_parent, place);
        assert_eq!(parent.child(place).unwrap().id, child.id);
        assert_eq!(parent.place_behind(place), behind);
        assert_eq!(parent.place_behind(place + 1), Some(place));
        assert!(behind < Some(place));
        behind = Some(place);
    }
    assert_eq!(parent.place_behind(u32::MAX), behind);
}

/// Back to front.
pub(crate) fn chunks_of(parent: Node<'_>) -> Vec<Chunk> {
    let places = parent.children().map(|child| child.place_in_parent);
    let starting_at = |place| parent.chunk_at(place).filter(|it| it.places.start == place);
    places.filter_map(starting_at).cloned().collect()
}

fn assert_chunks_are_sound(parent: Node<'_>) {
    let (chunks, mut members) = (chunks_of(parent), 0);
    for chunk in &chunks {
        let (mut bounds, mut layers) = (Bounds::EMPTY, 0);
        for place in chunk.places.clone() {
            let child = parent.child(place).unwrap();
            assert_eq!(parent.chunk_at(place).unwrap().number, chunk.number);
            assert!(!child.has(Traits::NEEDS_WALK));
            bounds = bounds.union(child.bounds());
            layers += child.outer().layers;
            members += 1;
        }
        assert_eq!((chunk.totals.bounds, chunk.totals.layers), (bounds, layers));
        assert!((16..=256).contains(&layers));
        let ends = [chunk.places.start, chunk.places.end - 1];
        assert_eq!(chunk.ends, ends.map(|it| parent.child(it).unwrap().id));
        let by_number = parent.chunk_numbered(chunk.number).unwrap();
        assert_eq!(by_number.places, chunk.places);
    }

    // No children are left loose that would make a chunk. Each block starts at a multiple of 256.
    let mut loose_layers = 0;
    for child in parent.children() {
        let (place, layers) = (child.place_in_parent, child.outer().layers);
        let is_member = parent.chunk_at(place).is_some();
        members -= i32::from(is_member);
        if place % 256 == 0 {
            loose_layers = 0;
        }
        let is_loose = !is_member && !child.has(Traits::NEEDS_WALK) && layers <= 256;
        loose_layers = if is_loose { loose_layers + layers } else { 0 };
        assert!(loose_layers < 16);
    }
    assert_eq!(members, 0);
}

/// Tells whether the index was asked.
pub(crate) fn assert_index_finds_all(root: Node<'_>, area: Bounds) -> bool {
    let mut found = Vec::new();
    let is_searched = root.search(&Homography::IDENTITY, area, &mut found);
    assert!(found.is_sorted_by(|a, b| a < b));
    for child in root.children().filter(|it| it.bounds().touches(area)) {
        assert!(!is_searched || found.contains(&child.place_in_parent));
    }
    for traits in [Traits::BLENDS, Traits::NEEDS_WALK] {
        found.clear();
        root.search_traits(traits, &mut found);
        let having = root.children().filter(|it| it.has(traits));
        let places: Vec<_> = having.map(|it| it.place_in_parent).collect();
        assert_eq!(found, places);
    }
    is_searched
}
