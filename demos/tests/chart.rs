//! The chart is the load that it claims to be.

use plyfold::{Change, Content, LayerId, PixelPoint, Transform, Tree};
use plyfold_demos::{Demo, Entry, Input};

fn start() -> (Demo, LayerId) {
    let demo = Demo::new(Entry::find("chart").unwrap(), Demo::USUAL_SIZE, 1.0).unwrap();
    let data = named_data(demo.tree(), demo.tree().root()).unwrap();
    (demo, data)
}

fn named_data(tree: &Tree, id: LayerId) -> Option<LayerId> {
    let mut children = tree.children(id).iter();
    (tree.name(id) == Some("data"))
        .then_some(id)
        .or_else(|| children.find_map(|&child| named_data(tree, child)))
}

fn transform(demo: &Demo, id: LayerId) -> Transform {
    demo.tree().layer(id).unwrap().transform
}

#[test]
fn it_has_100_series_of_1000_points_and_20000_markers() {
    let (demo, data) = start();
    let (mut series, mut markers) = (0, 0);
    for &id in demo.tree().children(data) {
        match &demo.tree().layer(id).unwrap().content {
            Content::Path(line) if line.stroke.is_some() && line.path.segment_count() == 999 => {
                series += 1
            }
            Content::Path(marker) if marker.fill.is_some() => markers += 1,
            other => panic!("{other:?}"),
        }
    }
    assert_eq!((series, markers), (100, 20_000));
}

#[test]
fn in_every_frame_of_a_stretch_the_data_zooms_or_it_never_does() {
    let stretches = Entry::find("chart").unwrap().stretches;
    assert_eq!(
        Vec::from_iter(stretches.iter().map(|it| it.name)),
        ["still", "zooming"]
    );
    for stretch in stretches {
        let (mut demo, data) = start();
        demo.advance(stretch.start).unwrap();
        for _ in 0..60 {
            let before = demo.tree().revision();
            demo.advance(Demo::FRAME_SECONDS).unwrap();
            let changes = demo.tree().changes_since(before).unwrap();
            let moved: Vec<_> = changes
                .filter(|it| matches!(it, Change::Placement(_)))
                .collect();
            assert!(matches!(moved.len(), 1 | 2), "the cursor or the data moves");
            assert_eq!(
                moved.contains(&Change::Placement(data)),
                stretch.name == "zooming"
            );
        }
    }
}

#[test]
fn the_wheel_zooms_about_the_pointer_and_a_drag_pans() {
    let (mut demo, data) = start();
    let at = |x, y| Input::Pointer(PixelPoint::new(x, y));
    let doubled = |x, y| Transform::scale(2.0, 2.0).then(Transform::translate(x, y));
    let steps = [
        (
            vec![at(400.0, 300.0), Input::Scroll(-300.0)],
            doubled(-400.0, -300.0),
        ),
        (
            vec![Input::Button(true), at(430.0, 280.0)],
            doubled(-370.0, -320.0),
        ),
        (vec![Input::Scroll(1e4)], Transform::IDENTITY),
    ];
    for (inputs, expected) in steps {
        inputs.into_iter().for_each(|input| demo.input(input));
        // The tour would be zooming by now.
        demo.advance(4.0).unwrap();
        assert_eq!(transform(&demo, data), expected);
    }
}
