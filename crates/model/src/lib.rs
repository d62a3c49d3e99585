//! The model: a tree, compiled into what the later stages need of it.
//!
//! A tree is made for editing. Culling wants other things: bounds, opaque parts, an index, and what
//! changed. [`Model::commit`] reads the tree's journal and works those out for the layers that
//! changed and their ancestors. Nothing after it reads the tree.
//!
//! Each layer becomes one [`Record`], which lasts as long as the layer does:
//!
//! | Part | Says |
//! | --- | --- |
//! | spatial node | where the layer is in its parent |
//! | clip node | outside which shape it does not show |
//! | [`Effect`] node | what is done to it as a whole: filters, masks, opacity, blend mode |
//! | [`Primitive`] | what it shows itself |
//! | [`Totals`] | what is known of it and all inside it, without looking at those |
//!
//! Neighbouring children form a [`Chunk`] if each is small and needs no clip or effect node of its
//! own, and together they are 16 to 256 layers. They are all under the same three nodes, so later
//! stages can treat them as one thing.
//!
//! ```
//! use plyfold_geometry::{Color, Transform, rect};
//! use plyfold_model::Model;
//! use plyfold_tree::{Forest, Layer, Tree};
//!
//! let mut tree = Tree::new();
//! let card = Layer::color(Color::BLACK, rect(0.0, 0.0, 30.0, 20.0));
//! let card = tree.insert(tree.root(), card.with_transform(Transform::translate(5.0, 5.0)))?;
//!
//! let mut model = Model::new();
//! model.commit(&Forest::new(&tree));
//! drop(tree);
//! assert_eq!(model.node(card).unwrap().bounds().round_out(), rect(5, 5, 30, 20));
//! # Ok::<(), plyfold_tree::TreeError>(())
//! ```
//!
//! This crate is a stage of `plyfold`, which depends on one exact version of it.

mod arrange;
mod changes;
mod chunk;
mod commit;
mod effect;
mod group;
mod growth;
mod images;
mod index;
mod labels;
mod measure;
mod mixing;
mod model;
mod node;
mod planes;
mod portion;
mod primitive;
mod record;
mod scroll;
mod siblings;
mod snap;
mod spatial;
mod stack;
mod table;
mod tables;
mod totals;

pub use crate::changes::{ChangedInside, ChangedPart};
pub use crate::chunk::Chunk;
pub use crate::effect::{Effect, blur_reach, filtered_bounds};
pub use crate::images::Images;
pub use crate::model::Model;
pub use crate::node::Node;
pub use crate::planes::{
    Plane, PlaneChange, for_each_plane, for_each_plane_change, for_each_plane_near,
};
pub use crate::primitive::Primitive;
pub use crate::primitive::boxes::shadow_bounds;
pub use crate::primitive::color::ColorRect;
pub use crate::primitive::embedded::Embedded;
pub use crate::primitive::image::{ImageRect, is_picture, opaque_parts};
pub use crate::primitive::text::{Phrase, TextRun};
pub use crate::record::Record;
pub use crate::stack::with_stack;
pub use crate::totals::{Totals, Traits};
