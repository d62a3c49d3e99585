//! How each command of a stream stands to the last stream. Nothing here touches a tree.

use std::ops::Range;

use plyfold_geometry::Vector;

use crate::command::{Command, inside, outermost, subtree};
use crate::looks::Look;
use crate::order::{Ranked, heaviest_in_order};
use crate::shift::{self, is_same_vector};
use crate::siblings;

/// A stream with its looks.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub(crate) commands: &'a [Command],
    pub(crate) looks: &'a [Look],
}

/// The old command whose layer a new one takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partner {
    pub(crate) old: usize,
    pub(crate) likeness: Likeness,
    /// Whether it can stay where it is among its siblings.
    pub(crate) is_in_order: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Likeness {
    /// The two are equal, with all that is in them.
    Identical,
    /// The geometry has gone this far in its own space. The transform, the opacity, the name, the tag and the
    /// children may differ too.
    Shifted(Vector),
    Different,
}

impl Partner {
    /// How far `new` has gone in its parent, if it has gone as one.
    pub(crate) fn travel(&self, old: &[Command], new: &Command) -> Option<Vector> {
        match self.likeness {
            _ if !self.is_in_order => None,
            Likeness::Identical => Some(Vector::zero()),
            Likeness::Shifted(shift) => {
                shift::travel(&old[self.old].transform, &new.transform, shift)
            }
            Likeness::Different => None,
        }
    }
}

/// The partner of each command of `new`.
pub(crate) fn compare(old: Side<'_>, new: Side<'_>) -> Vec<Option<Partner>> {
    let mut comparison = Comparison {
        old,
        new,
        partners: vec![None; new.commands.len()],
    };
    comparison.pair_list(0..old.commands.len(), 0..new.commands.len());
    // A parent comes before its children, so it has its partner by the time that it is reached.
    for index in 0..new.commands.len() {
        if let Some(partner) = comparison.partners[index]
            && partner.likeness != Likeness::Identical
            && new.commands[index].span > 1
        {
            let old_list = inside(old.commands, partner.old);
            comparison.pair_list(old_list, inside(new.commands, index));
        }
    }
    for index in (0..new.commands.len()).rev() {
        comparison.follow_children(index);
    }
    comparison.partners
}

struct Comparison<'a> {
    old: Side<'a>,
    new: Side<'a>,
    partners: Vec<Option<Partner>>,
}

impl Comparison<'_> {
    fn pair_list(&mut self, old: Range<usize>, new: Range<usize>) {
        let list = |side: Side<'_>, range| -> (Vec<usize>, Vec<Look>) {
            let indices = outermost(side.commands, range);
            indices.map(|index| (index, side.looks[index])).unzip()
        };
        let ((old, old_looks), (new, new_looks)) = (list(self.old, old), list(self.new, new));
        let pairs = siblings::pair(&old_looks, &new_looks);

        let rank = |(position, partner): (usize, &Option<usize>)| {
            let old = (*partner)?;
            // What has changed is drawn again anyway, so it gives way to what has not.
            let is_alike = old_looks[old].own == new_looks[position].own;
            let area = new_looks[position].area.clamp(1.0, 1e8) as u64;
            let weight = if is_alike { area << 16 } else { area };
            Some(Ranked { old, weight })
        };
        let ranked: Vec<_> = pairs.iter().enumerate().map(rank).collect();
        let in_order = heaviest_in_order(&ranked, old.len());
        for ((new, partner), is_in_order) in new.into_iter().zip(pairs).zip(in_order) {
            if let Some(partner) = partner {
                self.pair(old[partner], new, is_in_order);
            }
        }
    }

    fn pair(&mut self, old: usize, new: usize, is_in_order: bool) {
        let olds = &self.old.commands[subtree(self.old.commands, old)];
        let news = &self.new.commands[subtree(self.new.commands, new)];
        let (old_look, new_look) = (self.old.looks[old], self.new.looks[new]);
        let may_be_equal = old_look.whole == new_look.whole && old_look.place == new_look.place;
        let (likeness, settled) = if may_be_equal && olds == news {
            (Likeness::Identical, news.len())
        } else {
            let shift = shift::between(&olds[0], &news[0]);
            (shift.map_or(Likeness::Different, Likeness::Shifted), 1)
        };
        for step in 0..settled {
            self.partners[new + step] = Some(Partner {
                old: old + step,
                likeness,
                is_in_order: is_in_order || step > 0,
            });
        }
    }

    /// A bare group has no geometry to tell how far it went. If all its children went one way, so
    /// did it.
    fn follow_children(&mut self, index: usize) {
        let commands = self.new.commands;
        let is_shifted = |partner: &Partner| matches!(partner.likeness, Likeness::Shifted(_));
        let Some(mut partner) = self.partners[index].filter(is_shifted) else {
            return;
        };
        if shift::corner(&commands[index]).is_some() || !shift::can_slip(&commands[index]) {
            return;
        }
        let mut travels = outermost(commands, inside(commands, index))
            .filter_map(|child| self.partners[child]?.travel(self.old.commands, &commands[child]));
        let common = travels.next();
        let common = common.filter(|&first| travels.all(|other| is_same_vector(first, other)));
        partner.likeness = Likeness::Shifted(common.unwrap_or_default());
        self.partners[index] = Some(partner);
    }
}
