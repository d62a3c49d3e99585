//! Static packing.

use plyfold_atlas::{PackItem, PackOptions, Packing, Rect, Size, pack};

use crate::{assert_apart, random_size};

fn squares(count: usize, side: u32) -> Vec<PackItem<'static>> {
    vec![PackItem::new("square", Size::splat(side)); count]
}

fn assert_valid(packing: &Packing, padding: u32) {
    for (&size, page) in packing.pages.iter().zip(0..) {
        assert!(size.width.is_power_of_two() && size.height.is_power_of_two());
        let on_page = packing.locations.iter().filter(|at| at.page == page);
        let mut rects: Vec<_> = on_page
            .map(|at| Rect::new(at.rect.min, at.rect.max + Size::splat(padding)))
            .collect();
        rects.sort_by_key(|rect| (rect.min.to_tuple(), rect.max.to_tuple()));
        rects.dedup();
        assert!(!rects.is_empty());
        assert_apart(size + Size::splat(padding), &rects);
    }
}

#[test]
fn equal_squares_waste_what_is_documented() {
    let table = [
        (133, 32, ["48.05", "2.21", "0.00"]),
        (31, 50, ["40.87", "21.16", "9.90"]),
        (149, 64, ["41.80", "6.88", "1.97"]),
        (10, 300, ["57.08", "31.34", "31.34"]),
    ];
    for (count, side, wastes) in table {
        for (waste, max_pages) in wastes.into_iter().zip(1..) {
            let packing = pack(
                &squares(count, side),
                &PackOptions::default().max_pages(max_pages),
            )
            .unwrap();
            assert_valid(&packing, 0);
            assert!(packing.pages.len() <= max_pages as usize);
            assert_eq!(packing.stored_texels, count as u64 * u64::from(side * side));
            assert_eq!(
                format!("{:.2}", 100.0 * packing.waste()),
                waste,
                "{count} of {side}² on {max_pages}"
            );
        }
    }
}

#[test]
fn random_sets_keep_their_sizes_groups_padding_and_alignment() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let sizes: Vec<_> = (0..80)
            .map(|_| random_size(&mut rng, Size::splat(100)))
            .collect();
        let groups = ["a", "b", "c", "d", "e", "f"];
        let contents: Vec<_> = (0..rng.usize(24..120)).map(|_| rng.usize(..80)).collect();
        let item = |(index, &content): (usize, &usize)| {
            let item = PackItem::new("image", sizes[content]).content(content as u64);
            groups
                .get(index / 3)
                .map_or(item, |group| item.group(group))
        };
        let items: Vec<_> = contents.iter().enumerate().map(item).collect();
        let (padding, alignment) = (rng.u32(..4), Size::new(rng.u32(1..7), rng.u32(1..7)));
        let packing = pack(
            &items,
            &PackOptions::default()
                .max_size(256)
                .padding(padding)
                .alignment(alignment),
        )
        .unwrap();
        assert_valid(&packing, padding);
        for (at, &content) in packing.locations.iter().zip(&contents) {
            assert_eq!(at.rect.size(), sizes[content]);
            assert_eq!(
                (
                    at.rect.min.x % alignment.width,
                    at.rect.min.y % alignment.height
                ),
                (0, 0)
            );
            for (other, &other_content) in packing
                .locations
                .iter()
                .zip(&contents)
                .filter(|(o, _)| o.page == at.page)
            {
                assert_eq!(other.rect == at.rect, other_content == content);
            }
        }
        assert!(
            packing.locations[..18]
                .chunks(3)
                .all(|group| group.iter().all(|at| at.page == group[0].page))
        );
    }
}

#[test]
fn identical_images_are_stored_once_or_once_for_each_page() {
    let image = |content| PackItem::new("image", Size::splat(32)).content(content);
    let packing = pack(&[image(1); 50], &PackOptions::default()).unwrap();
    assert_eq!(
        (packing.pages, packing.stored_texels),
        (vec![Size::splat(32)], 1024)
    );

    let items: Vec<_> = [0, 1, 2, 3]
        .map(|id| image(id).group("a"))
        .into_iter()
        .chain([0, 4, 5, 6].map(|id| image(id).group("b")))
        .collect();
    let packing = pack(&items, &PackOptions::default().max_size(64)).unwrap();
    assert_eq!(
        packing
            .locations
            .iter()
            .map(|at| at.page)
            .collect::<Vec<_>>(),
        [0, 0, 0, 0, 1, 1, 1, 1]
    );
}

#[test]
fn padding_is_not_needed_at_the_edge() {
    let packing = pack(
        &squares(4, 31),
        &PackOptions::default().padding(2).max_size(64),
    )
    .unwrap();
    assert_eq!(packing.pages, [Size::splat(64)]);
}

#[test]
fn five_thousand_mixed_images_pack_well() {
    let mut rng = fastrand::Rng::with_seed(1);
    let items: Vec<_> = (0..5000)
        .map(|_| PackItem::new("image", Size::new(rng.u32(8..=128), rng.u32(8..=128))))
        .collect();
    let packing = pack(&items, &PackOptions::default().max_pages(4)).unwrap();
    assert_valid(&packing, 0);
    assert!(packing.waste() < 0.04, "{}", packing.waste());
}

#[test]
fn nothing_takes_no_page() {
    let packing = pack(&[], &PackOptions::default()).unwrap();
    assert_eq!((packing.pages.len(), packing.waste()), (0, 0.0));
}

#[test]
fn errors_have_the_name_and_the_numbers() {
    let error = |items: &[PackItem<'_>]| {
        pack(items, &PackOptions::default().max_size(100).max_pages(2)).unwrap_err()
    };
    assert_eq!(
        error(&[PackItem::new("sky.png", Size::new(65, 9))]).to_string(),
        "sky.png is 65×9, but the largest power-of-two page within the size limit of 100 is 64×64"
    );
    assert_eq!(
        error(&[PackItem::new("arm", Size::splat(30)).group("hero"); 5]).to_string(),
        "group hero fits no page: its 5 images take 4500 texels with padding and alignment, \
         and only 4 of them fit a page of 64×64"
    );
    assert_eq!(
        error(&squares(9, 32)).to_string(),
        "9 images need 3 pages of 64×64, but the limit is 2"
    );
    assert_eq!(error(&squares(1, 0)).to_string(), "square is empty: 0×0");
}
