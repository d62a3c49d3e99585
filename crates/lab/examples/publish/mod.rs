//! What every example does with its study.

use std::error::Error;

use plyfold_lab::Study;

/// Runs it and prints its table. Given a folder, it also saves every figure and a page of charts
/// there. With `--quick` it plays two frames once, which shows only that it works.
pub(crate) fn run(study: Study) -> Result<(), Box<dyn Error>> {
    let argument = std::env::args_os().nth(1);
    let (study, folder) = match argument {
        Some(flag) if flag == "--quick" => (study.with_frames(2).with_rounds(1), None),
        folder => (study.with_rounds(5), folder),
    };
    let results = study.run()?;
    print!("{}", results.summary_to_markdown());
    if let Some(folder) = folder {
        results.save(folder)?;
    }
    if !results.pictures_agree() {
        return Err(format!("a variant changed the picture\n{}", results.to_text()).into());
    }
    Ok(())
}
