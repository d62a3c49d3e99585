//! Static packing: the number and the power-of-two sizes of the pages that waste least on a known
//! set.
//!
//! The result depends on the input alone, never on time. It is the best of a bounded search, not a
//! proven optimum.

mod fill;
mod search;
mod sprite;
mod textures;

use fill::{Problem, Stance};
pub use sprite::Sprite;
pub use textures::{PackedPage, pack_textures};

use crate::{ImageError, Location, MAX_PAGE_SIDE, Size, area};

/// An image to pack.
#[derive(Clone, Copy, Debug)]
pub struct PackItem<'a> {
    name: &'a str,
    size: Size,
    group: Option<&'a str>,
    content: Option<u64>,
}

impl<'a> PackItem<'a> {
    /// An image that errors call `name`.
    pub fn new(name: &'a str, size: Size) -> Self {
        Self {
            name,
            size,
            group: None,
            content: None,
        }
    }

    /// Keeps the image on one page with all others of this group.
    #[must_use]
    pub fn group(self, group: &'a str) -> Self {
        Self {
            group: Some(group),
            ..self
        }
    }

    /// Says which texels the image has. Images with equal content and size are stored once, or once
    /// on each page if their groups land on different pages.
    #[must_use]
    pub fn content(self, content: u64) -> Self {
        Self {
            content: Some(content),
            ..self
        }
    }
}

/// The limits of a packing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackOptions {
    max_pages: Option<u32>,
    max_size: u32,
    padding: u32,
    alignment: Size,
    max_mip_levels: u32,
    rotate: bool,
    trim: bool,
    extrude: u32,
}

impl Default for PackOptions {
    fn default() -> Self {
        Self {
            max_pages: None,
            max_size: 4096,
            padding: 0,
            alignment: Size::splat(1),
            max_mip_levels: u32::MAX,
            rotate: false,
            trim: false,
            extrude: 0,
        }
    }
}

impl PackOptions {
    /// The most pages, at least 1. Default: one more than the fewest that hold the set.
    #[must_use]
    pub fn max_pages(self, pages: u32) -> Self {
        Self {
            max_pages: Some(pages.max(1)),
            ..self
        }
    }

    /// The longest side of a page, from 1 to [`MAX_PAGE_SIDE`]. Default 4096.
    #[must_use]
    pub fn max_size(self, side: u32) -> Self {
        Self {
            max_size: side.clamp(1, MAX_PAGE_SIDE),
            ..self
        }
    }

    /// The least gap between two images, in texels. There is none at the edge of a page. Default 0.
    #[must_use]
    pub fn padding(self, texels: u32) -> Self {
        Self {
            padding: texels.min(MAX_PAGE_SIDE),
            ..self
        }
    }

    /// Starts every image at a multiple of this. Compressed pages use their own. Default 1 × 1.
    #[must_use]
    pub fn alignment(self, alignment: Size) -> Self {
        Self {
            alignment: alignment.clamp(Size::splat(1), Size::splat(MAX_PAGE_SIDE)),
            ..self
        }
    }

    /// The most mip levels of a compressed page, at least 1. Each one more doubles the alignment.
    /// Default: no limit.
    #[must_use]
    pub fn max_mip_levels(self, levels: u32) -> Self {
        Self {
            max_mip_levels: levels.max(1),
            ..self
        }
    }

    /// Lets images lie a quarter turn clockwise, if that saves area or pages. Compressed images
    /// never do. Default: off.
    #[must_use]
    pub fn rotate(self, rotate: bool) -> Self {
        Self { rotate, ..self }
    }

    /// Makes [`pack_textures`] leave out the wholly transparent rows and columns around each
    /// image that is not compressed. Default: off.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Makes [`pack_textures`] repeat the edges of each image that is not compressed this far
    /// outward, so that a sample at an edge reads nothing else. The padding lies beyond. Default 0.
    #[must_use]
    pub fn extrude(self, texels: u32) -> Self {
        Self {
            extrude: texels.min(MAX_PAGE_SIDE),
            ..self
        }
    }

    /// The side of the largest page.
    fn page_side(&self) -> u32 {
        1 << self.max_size.ilog2()
    }
}

/// Why a set cannot be packed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PackError {
    /// An image has no area.
    #[error("{name} is empty: {}×{}", size.width, size.height)]
    EmptyImage {
        /// The image.
        name: String,
        /// Its size.
        size: Size,
    },
    /// An image is wider or taller than the largest page.
    #[error(
        "{name} is {}×{}, but the largest power-of-two page within the size limit of {max_size} is {side}×{side}",
        size.width, size.height
    )]
    ImageTooLarge {
        /// The image.
        name: String,
        /// Its size.
        size: Size,
        /// The limit from [`PackOptions::max_size`].
        max_size: u32,
        /// The side of the largest page.
        side: u32,
    },
    /// A group's images do not fit the largest page together.
    #[error(
        "group {group} fits no page: its {images} images take {texels} texels with padding and alignment, \
         and only {placed} of them fit a page of {side}×{side}"
    )]
    GroupTooLarge {
        /// The group.
        group: String,
        /// The number of its distinct images.
        images: usize,
        /// The area that they take.
        texels: u64,
        /// How many did fit.
        placed: usize,
        /// The side of the largest page.
        side: u32,
    },
    /// A group has images that need different kinds of page.
    #[error("group {group} fits no page: {first}, but {second}")]
    MixedGroup {
        /// The group.
        group: String,
        /// One image and its kind.
        first: String,
        /// Another image and its kind.
        second: String,
    },
    /// The set needs more pages than are allowed.
    #[error("{images} images need {needed} pages of {side}×{side}, but the limit is {max_pages}")]
    TooManyPages {
        /// The number of distinct images.
        images: usize,
        /// The pages that they need.
        needed: usize,
        /// The limit from [`PackOptions::max_pages`].
        max_pages: u32,
        /// The side of the largest page.
        side: u32,
    },
    /// A page could not be made from its images.
    #[error(transparent)]
    Page(#[from] ImageError),
}

/// Where the images of a set go.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// The size of each page, largest first.
    pub pages: Vec<Size>,
    /// The place of each item, in the order given. Identical images share one. That of a rotated
    /// image has its width and height swapped; a square one is never rotated.
    pub locations: Vec<Location>,
    /// The area of the images, counting each shared place once.
    pub stored_texels: u64,
}

impl Packing {
    /// The share of the pages that holds no image, from 0 to 1. Padding is waste.
    pub fn waste(&self) -> f64 {
        let total = self.area();
        (total - self.stored_texels) as f64 / total.max(1) as f64
    }

    fn area(&self) -> u64 {
        self.pages.iter().copied().map(area).sum()
    }
}

/// Lays `items` out on the pages of least total area that it finds, and of those the fewest.
///
/// ```
/// use plyfold_atlas::{PackItem, PackOptions, Size, pack};
///
/// let packing = pack(&[PackItem::new("tile", Size::splat(128)); 9], &PackOptions::default())?;
/// assert_eq!(packing.pages, [Size::new(512, 256), Size::new(128, 128)]);
/// assert_eq!(packing.waste(), 0.0);
/// # Ok::<(), plyfold_atlas::PackError>(())
/// ```
pub fn pack(items: &[PackItem<'_>], options: &PackOptions) -> Result<Packing, PackError> {
    let unrotated = lay_out(items, options, Stance::AsGiven);
    if !options.rotate {
        return unrotated;
    }
    // Placement is greedy, so more freedom can give a worse result. The first of equals is kept.
    let rotated = [Stance::Lying, Stance::Standing].map(|stance| lay_out(items, options, stance));
    let cost = |packing: &Result<Packing, PackError>| match packing {
        Ok(packing) => (packing.area(), packing.pages.len()),
        Err(PackError::TooManyPages { needed, .. }) => (u64::MAX, *needed),
        Err(_) => (u64::MAX, usize::MAX),
    };
    let cheaper = |best, other| std::cmp::min_by_key(best, other, cost);
    rotated.into_iter().fold(unrotated, cheaper)
}

fn lay_out(
    items: &[PackItem<'_>],
    options: &PackOptions,
    stance: Stance,
) -> Result<Packing, PackError> {
    let problem = Problem::new(items, options, stance)?;
    let pages = search::best_pages(&problem, options)?;

    let mut page_of_unit = vec![0; problem.units.len()];
    for (index, page) in pages.iter().enumerate() {
        page.units
            .iter()
            .for_each(|&unit| page_of_unit[unit] = index);
    }
    let locate = |&(unit, image): &(usize, usize)| {
        let page = page_of_unit[unit];
        Location {
            page: page as u32,
            rect: pages[page].places[&image],
        }
    };
    let stored = pages.iter().flat_map(|page| page.places.values());
    Ok(Packing {
        pages: pages.iter().map(|page| page.size).collect(),
        locations: problem.items.iter().map(locate).collect(),
        stored_texels: stored.map(|place| area(place.size())).sum(),
    })
}
