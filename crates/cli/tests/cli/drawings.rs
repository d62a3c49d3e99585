//! SVG files in place of scenes.

use crate::Folder;

const DRAWING: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 10'>
<circle id='sun' cx='5' cy='5' r='4' fill='red'/><foreignObject/></svg>";

#[test]
fn each_command_takes_one_and_prints_its_warnings() {
    let folder = Folder::with(&[("art.svg", DRAWING)]);
    let warning = "warning: art.svg:2:50: `<foreignObject>` is not drawn\n";
    let rendered = folder.run("render art.svg --size 80x40 -o art.png");
    assert_eq!(rendered.stderr, warning);
    rendered.success();
    let picture = folder.picture("art.png");
    assert_eq!(
        (
            picture.dimensions(),
            picture[(20, 20)].0,
            picture[(60, 20)].0
        ),
        ((80, 40), [255, 0, 0, 255], [255; 4])
    );

    assert!(folder.run("explain art.svg").success().contains("sun"));
    let bench = folder.run("bench art.svg --rounds 1 --frames 2");
    assert!(bench.stderr.contains(warning));
    assert!(bench.success().contains("art"));
}

#[test]
fn a_damaged_one_gets_the_error_of_a_drawing() {
    let folder = Folder::with(&[("cut.svg", &DRAWING[..80]), ("empty.svg", "")]);
    assert_eq!(
        folder.run("render cut.svg -o a.png").message(),
        "cut.svg:2:20: the file is cut off"
    );
    assert_eq!(
        folder.run("render empty.svg -o a.png").message(),
        "empty.svg: there is no `<svg>`"
    );
}
