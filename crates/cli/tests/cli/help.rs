//! Help, the schema and completions.

use plyfold::Options;

use crate::Folder;

#[test]
fn every_switch_is_a_flag_that_shells_complete() {
    let folder = Folder::with(&[]);
    let help = folder.run("render --help").success();
    let scripts = ["bash", "zsh", "fish", "powershell"]
        .map(|shell| folder.run(&format!("completions {shell}")).success());
    for switch in Options::SWITCHES {
        assert!(
            help.contains(&format!("--{} <", switch.name)),
            "{}",
            switch.name
        );
        assert!(
            scripts.iter().all(|script| script.contains(switch.name)),
            "{}",
            switch.name
        );
    }
}

#[test]
fn a_wrong_value_lists_the_valid_ones() {
    let cases = [
        ("--occlusion gpu", "cpu, depth, off"),
        ("--look-back far", "whole number"),
        ("--renderer x", "gpu, reference"),
    ];
    for (flag, valid) in cases {
        let outcome = Folder::with(&[]).run(&format!("render scene.json -o out.png {flag}"));
        assert_eq!(outcome.status, 2);
        assert!(outcome.stderr.contains(valid), "{}", outcome.stderr);
    }
}

#[test]
fn the_schema_is_json() {
    let schema: serde_json::Value =
        serde_json::from_str(&Folder::with(&[]).run("schema").success()).unwrap();
    assert_eq!(schema["required"], serde_json::json!(["version", "size"]));
}
