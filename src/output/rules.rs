//! The rules as a reference: the list, one rule, and the page of the manual.

use std::io::{self, Write};

use super::style::{self, BOLD, Palette};
use crate::check::{Rule, topics};

const WIDTH: usize = 96;

pub(crate) fn list(out: &mut impl Write, palette: Palette) -> io::Result<()> {
    let width = crate::check::rules().map(|rule| rule.name.len()).max().unwrap_or(0);
    for topic in topics() {
        writeln!(out, "{}", palette.paint(BOLD, topic.title))?;
        for rule in topic.rules {
            let severity = format!("{:7}", rule.severity);
            writeln!(
                out,
                "  {:width$}  {}  {}",
                rule.name,
                palette.paint(style::of(rule.severity), severity),
                rule.deed
            )?;
        }
    }
    Ok(())
}

pub(crate) fn explain(out: &mut impl Write, rule: &Rule, palette: Palette) -> io::Result<()> {
    writeln!(out, "{}\n", palette.paint(BOLD, rule.name))?;
    writeln!(out, "Severity:   {}", palette.paint(style::of(rule.severity), rule.severity))?;
    writeln!(out, "Reference:  {}", rule.reference)?;
    writeln!(out, "Fires when: a speaker {}\n", rule.deed)?;
    writeln!(out, "{}", textwrap::fill(&rule.explanation(), WIDTH))
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    #[test]
    fn the_page_is_current() {
        let mut page = String::from(
            "# Rules\n\n<!-- Generated from the rules' definitions by `UPDATE_DOCS=1 cargo test`. -->\n\n\
             `pcepscope rules NAME` prints the same text. A finding may cite a more exact section than its\n\
             rule. [Checking](check.md) explains the severities and the output.\n",
        );
        for topic in topics() {
            write!(
                page,
                "\n## {}\n\n| Rule | Severity | Reference | Meaning |\n|---|---|---|---|\n",
                topic.title
            )
            .unwrap();
            for rule in topic.rules {
                let (name, text) = (rule.name, rule.explanation());
                writeln!(page, "| `{name}` | {} | {} | {text} |", rule.severity, rule.reference)
                    .unwrap();
            }
        }
        crate::support::pages::assert_current("docs/rules.md", &page);
    }
}
