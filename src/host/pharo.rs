//! Starts Pharo on a program. It reports errors in its own words.

use std::ffi::OsString;
use std::path::Path;

use super::process::Tool;
use super::{image_of, plain};
use crate::failure::Outcome;

const PHARO: Tool = Tool { name: "pharo", variable: "STC_PHARO", advice: "Install Pharo (from pharo.org)" };

/// `text` is in chunk format.
pub fn run(text: &str, image: Option<&Path>, arguments: &[OsString]) -> Outcome {
    let mut command = PHARO.command();
    let advice = "Pharo needs an image. Install one from pharo.org";
    command.arg("--headless").arg(image_of(image, "STC_PHARO_IMAGE", None, advice)?);
    command.args(["--no-default-preferences", "st", "--quit", "--no-source"]);
    // Pharo would load any argument that ends in `.st`, so they go into the file, as bytes.
    let literal = |word: &OsString| {
        let bytes: Vec<String> = word.to_string_lossy().bytes().map(|byte| byte.to_string()).collect();
        format!("#[{}] ", bytes.join(" "))
    };
    let start = include_str!("pharo-driver.st")
        .replace("ARGUMENTS", &arguments.iter().map(literal).collect::<String>());
    plain::on_file(&PHARO, command, "driver.st", &(start + text), &[])
}
