//! Long lists of children, against a plain `Vec`.

use fastrand::Rng;
use plyfold_tree::{Layer, LayerId, Tree};

#[test]
fn children_keep_their_order_under_any_edits_and_reads() {
    for seed in 0..12 {
        let (mut tree, random) = (Tree::new(), &mut Rng::with_seed(seed));
        let parents = [(); 2].map(|()| tree.insert(tree.root(), Layer::group()).unwrap());
        let mut lists: [Vec<LayerId>; 2] = Default::default();
        let steps_between_reads = [1, 7, 500][seed as usize % 3];
        for step in 0..6000 {
            let [from, to] = [(); 2].map(|()| random.usize(..2));
            let mut spot = |last: usize| [0, last, random.usize(..=last)][random.usize(..3)];
            let (last, is_shrinking) = (lists[from].len().checked_sub(1), step > 3000);
            let taken = last.filter(|_| is_shrinking || step % 3 == 0);
            let taken = taken.map(|last| lists[from].remove(spot(last)));
            let index = spot(lists[to].len());
            match taken {
                Some(child) if step % 4 > 0 => tree.remove(child).unwrap(),
                Some(child) => {
                    tree.move_to(child, parents[to], index).unwrap();
                    lists[to].insert(index, child);
                }
                None => {
                    let child = tree.insert_at(parents[to], index, Layer::group());
                    lists[to].insert(index, child.unwrap());
                }
            }
            for (&parent, list) in parents.iter().zip(&lists) {
                let index = spot(list.len());
                assert_eq!(tree.child_count(parent), list.len());
                assert_eq!(tree.child_at(parent, index), list.get(index).copied());
                if let Some(&child) = list.get(index) {
                    assert_eq!(tree.index_in_parent(child), Some(index));
                }
                if step % steps_between_reads == 0 {
                    assert_eq!(tree.children(parent), list);
                }
            }
        }
    }
}

#[test]
fn the_root_and_a_removed_layer_have_no_index() {
    let (mut tree, [removed]) = crate::tree_of();
    tree.remove(removed).unwrap();
    assert_eq!(tree.index_in_parent(tree.root()), None);
    assert_eq!(tree.index_in_parent(removed), None);
    assert_eq!(tree.child_at(removed, 0), None);
    assert_eq!(tree.child_count(removed), 0);
}
