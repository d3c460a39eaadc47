//! `express-lsp explain`.

use super::{Failure, Outcome, print};
use crate::check::Code;
use crate::syntax::spelling;

/// Say what a diagnostic code means, with a wrong and a right example
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as unknown-type; without one, all codes are listed
    code: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let text = match &arguments.code {
        Some(name) => find_code(name)?.explanation(),
        None => list_codes(),
    };
    print(|out| out.write_all(text.as_bytes()))?;
    Ok(Outcome::Clean)
}

fn find_code(name: &str) -> Result<Code, Failure> {
    if let Some(code) = Code::from_name(&name.to_ascii_lowercase()) {
        return Ok(code);
    }

    let advice = match spelling::nearest(name, Code::ALL.iter().map(|code| code.name())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`express-lsp explain` lists them".to_owned(),
    };
    Err(Failure(format!("unknown code `{name}`; {advice}")))
}

fn list_codes() -> String {
    let mut list = String::new();
    for code in Code::ALL {
        list += &format!("{:<28}{:<9}{}\n", code.name(), code.severity().name(), code.summary());
    }
    list
}
