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
        None => Code::ALL
            .iter()
            .map(|it| format!("{:<28}{:<9}{}\n", it.name(), it.severity().name(), it.summary()))
            .collect(),
        Some(name) => {
            Code::from_name(&name.to_ascii_lowercase()).map(Code::explanation).ok_or_else(|| {
                let near = spelling::nearest(name, Code::ALL.iter().map(|code| code.name()));
                let advice = near.map_or("`express-lsp explain` lists them".to_owned(), |near| {
                    format!("did you mean `{near}`?")
                });
                Failure(format!("unknown code `{name}`; {advice}"))
            })?
        }
    };
    print(|out| out.write_all(text.as_bytes()))?;
    Ok(Outcome::Clean)
}
