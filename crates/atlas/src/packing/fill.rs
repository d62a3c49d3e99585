//! A set reduced to distinct images and to the units that share a page, and filling one page from
//! it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{PackError, PackItem, PackOptions};
use crate::{Rect, Size, area, fits, whitespace::Whitespace};

/// Which way round images are tried first. Unless that is as given, they may also turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    AsGiven,
    Lying,
    Standing,
}

impl Stance {
    fn of(self, size: Size) -> Size {
        let (long, short) = (size.width.max(size.height), size.width.min(size.height));
        match self {
            Self::AsGiven => size,
            Self::Lying => Size::new(long, short),
            Self::Standing => Size::new(short, long),
        }
    }
}

/// An image, one way round.
#[derive(Clone, Copy)]
struct Shape {
    size: Size,
    /// The size with padding and alignment.
    slot: Size,
}

pub(super) struct Image {
    /// In the problem's stance.
    shape: Shape,
    turned: Option<Shape>,
}

impl Image {
    fn new(size: Size, options: &PackOptions, stance: Stance) -> Self {
        let shape = |size| Shape {
            size,
            slot: slot(size, options),
        };
        let may_turn = stance != Stance::AsGiven && size.width != size.height;
        Self {
            shape: shape(size),
            turned: may_turn.then(|| shape(Size::new(size.height, size.width))),
        }
    }

    /// It turns if it then starts higher on the page.
    fn place(&self, space: &mut Whitespace) -> Option<Rect> {
        let (origin, shape) = std::iter::once(self.shape)
            .chain(self.turned)
            .filter_map(|shape| Some((space.find(shape.size, shape.slot)?, shape)))
            .min_by_key(|(origin, _)| origin.y)?;
        space.occupy(Rect::from_origin_and_size(origin, shape.slot));
        Some(Rect::from_origin_and_size(origin, shape.size))
    }
}

/// What goes on a page whole or not at all: a group, or an image that is in none.
pub(super) struct Unit {
    /// Tallest first.
    pub(super) images: Vec<usize>,
    /// The greatest width and the greatest height.
    pub(super) extent: Size,
    /// The area of the images that no earlier unit has, so that sums never count an image twice.
    pub(super) texels: u64,
}

pub(super) struct Problem {
    pub(super) images: Vec<Image>,
    pub(super) units: Vec<Unit>,
    /// The unit and the image of each item.
    pub(super) items: Vec<(usize, usize)>,
    smallest: Size,
    stance: Stance,
}

#[derive(Clone)]
pub(super) struct FilledPage {
    pub(super) size: Size,
    pub(super) units: Vec<usize>,
    /// By image.
    pub(super) places: FxHashMap<usize, Rect>,
}

impl Problem {
    pub(super) fn new(
        items: &[PackItem<'_>],
        options: &PackOptions,
        stance: Stance,
    ) -> Result<Self, PackError> {
        items
            .iter()
            .try_for_each(|item| check_item(item, options))?;
        let smallest = items
            .iter()
            .map(|item| match stance {
                Stance::AsGiven => item.size,
                _ => Size::splat(item.size.width.min(item.size.height)),
            })
            .reduce(Size::min)
            .unwrap_or_default();
        let mut problem = Self {
            images: Vec::new(),
            units: Vec::new(),
            items: vec![(0, 0); items.len()],
            smallest,
            stance,
        };

        let mut image_of_content = FxHashMap::default();
        let mut unit_of_group = FxHashMap::default();
        let mut first_unit_of_image = Vec::new();
        let mut groups = Vec::new();
        // Groups come first, so that a loose image can use a group's copy.
        let mut order: Vec<_> = (0..items.len()).collect();
        order.sort_by_key(|&index| items[index].group.is_none());
        for index in order {
            let PackItem {
                size,
                group,
                content,
                ..
            } = items[index];
            let (new_image, new_unit) = (problem.images.len(), problem.units.len());
            let image = content.map_or(new_image, |id| {
                *image_of_content.entry((id, size)).or_insert(new_image)
            });
            let unit = match group {
                Some(group) => *unit_of_group.entry(group).or_insert(new_unit),
                None => first_unit_of_image.get(image).copied().unwrap_or(new_unit),
            };
            if unit == new_unit {
                problem.units.push(Unit {
                    images: Vec::new(),
                    extent: Size::zero(),
                    texels: 0,
                });
                groups.extend(group);
            }
            let size = stance.of(size);
            let members = &mut problem.units[unit];
            if image == new_image {
                problem.images.push(Image::new(size, options, stance));
                first_unit_of_image.push(unit);
                members.texels += area(size);
            }
            members.images.push(image);
            members.extent = members.extent.max(size);
            problem.items[index] = (unit, image);
        }
        for Unit { images, .. } in &mut problem.units {
            images.sort_by_key(|&image| {
                (
                    Reverse(problem.images[image].shape.size.to_vector().yx().to_tuple()),
                    image,
                )
            });
            images.dedup();
        }
        groups
            .iter()
            .zip(&problem.units)
            .try_for_each(|(name, unit)| problem.check_group(name, unit, options))?;
        Ok(problem)
    }

    fn check_group(&self, name: &str, unit: &Unit, options: &PackOptions) -> Result<(), PackError> {
        let side = options.page_side();
        let mut space = Whitespace::new(Size::splat(side), self.smallest);
        let images = || unit.images.iter().map(|&image| &self.images[image]);
        let placed = images().filter_map(|image| image.place(&mut space)).count();
        if placed == unit.images.len() {
            return Ok(());
        }
        let texels = images().map(|image| area(image.shape.slot)).sum();
        Err(PackError::GroupTooLarge {
            group: name.to_owned(),
            images: unit.images.len(),
            texels,
            placed,
            side,
        })
    }

    /// Whether `page` is wide and tall enough for each of some images with this extent.
    pub(super) fn may_fit(&self, extent: Size, page: Size) -> bool {
        fits(extent, self.stance.of(page))
    }

    /// Places what fits of `units`, in their order, and returns the page and the rest. With
    /// `is_last`, it gives up at the first that does not fit. Adds the free rectangles that it
    /// looked at to `work`.
    pub(super) fn fill(
        &self,
        size: Size,
        units: &[usize],
        is_last: bool,
        work: &mut u64,
    ) -> (FilledPage, Vec<usize>) {
        let mut page = FilledPage {
            size,
            units: Vec::new(),
            places: FxHashMap::default(),
        };
        let mut space = Whitespace::new(size, self.smallest);
        let mut rest = Vec::new();
        for &unit in units {
            let Unit { images, extent, .. } = &self.units[unit];
            let may_fit = self.may_fit(*extent, size) && (rest.is_empty() || !is_last);
            *work += if may_fit {
                (images.len() * (space.len() + PLACEMENT_WORK)) as u64
            } else {
                1
            };
            if may_fit && self.place_all(images, &mut space, &mut page) {
                page.units.push(unit);
            } else {
                rest.push(unit);
            }
        }
        (page, rest)
    }

    fn place_all(&self, images: &[usize], space: &mut Whitespace, page: &mut FilledPage) -> bool {
        let before = (images.len() > 1).then(|| space.clone());
        let missing = images
            .iter()
            .filter(|image| !page.places.contains_key(image));
        let placed: Option<Vec<_>> = missing
            .map(|&image| Some((image, self.images[image].place(space)?)))
            .collect();
        match (placed, before) {
            (Some(placed), _) => {
                page.places.extend(placed);
                return true;
            }
            (None, Some(before)) => *space = before,
            (None, None) => {}
        }
        false
    }
}

/// What a placement costs besides looking at free rectangles, in such looks.
const PLACEMENT_WORK: usize = 64;

fn slot(size: Size, options: &PackOptions) -> Size {
    let padded = size + Size::splat(options.padding);
    let alignment = options.alignment;
    Size::new(
        padded.width.next_multiple_of(alignment.width),
        padded.height.next_multiple_of(alignment.height),
    )
}

fn check_item(
    &PackItem { name, size, .. }: &PackItem<'_>,
    options: &PackOptions,
) -> Result<(), PackError> {
    let side = options.page_side();
    if size.is_empty() {
        Err(PackError::EmptyImage {
            name: name.to_owned(),
            size,
        })
    } else if fits(size, Size::splat(side)) {
        Ok(())
    } else {
        Err(PackError::ImageTooLarge {
            name: name.to_owned(),
            size,
            max_size: options.max_size,
            side,
        })
    }
}
