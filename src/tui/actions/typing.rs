//! Opening a prompt, typing in it, and acting on what was typed.

use std::rc::Rc;

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::InputRequest;
use tui_input::backend::crossterm::to_input_request;

use crate::filter::{self, Filter};
use crate::pcep::header::message;
use crate::tui::state::{App, Content, Criteria, Pane, Prompt, Purpose};

/// How many characters of a paste are taken.
const MAX_PASTE: usize = 4096;

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose) {
        let text = match purpose {
            Purpose::Filter => self.listing.criteria.text(),
            Purpose::Save => {
                self.entered.of(purpose).last().map_or("messages.json", String::as_str)
            }
            _ => "",
        };
        self.prompt = Some(Prompt::new(purpose, text));
    }

    /// A key that the key table does not have.
    pub(super) fn type_key(&mut self, key: &KeyEvent) {
        if let Some(question) = self.prompt.take_if(|prompt| prompt.purpose == Purpose::Overwrite) {
            match key.code {
                KeyCode::Char('y' | 'Y') => self.save(question.input.value(), true),
                _ => self.ask(Purpose::Save),
            }
        } else {
            self.edit(to_input_request(&Event::Key(*key)));
        }
    }

    /// Pasted text goes to a prompt or nowhere: it must not be taken for keys.
    pub(super) fn paste(&mut self, text: &str) {
        let plain = |c: char| if c.is_control() { ' ' } else { c };
        self.edit(text.trim().chars().take(MAX_PASTE).map(plain).map(InputRequest::InsertChar));
    }

    pub(super) fn edit(&mut self, requests: impl IntoIterator<Item = InputRequest>) {
        if let Some(prompt) = self.prompt.as_mut().filter(|p| p.purpose != Purpose::Overwrite) {
            for request in requests {
                prompt.input.handle(request);
            }
            prompt.edited();
        }
    }

    pub(super) fn accept(&mut self) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let text = prompt.input.value().trim();
        match prompt.purpose {
            // Only an explicit yes replaces a file.
            Purpose::Overwrite => self.ask(Purpose::Save),
            Purpose::Filter => match Filter::parse(text) {
                Ok(filter) => {
                    self.entered.add(Purpose::Filter, text);
                    let filter = (!text.is_empty()).then(|| Rc::new((text.to_owned(), filter)));
                    self.list(Criteria { filter, ..self.listing.criteria.clone() });
                }
                Err(_) => {
                    prompt.completions = None;
                    self.prompt = Some(prompt);
                }
            },
            _ if text.is_empty() => {}
            purpose => {
                self.entered.add(purpose, text);
                match purpose {
                    Purpose::Frame => self.go_to_frame(text),
                    Purpose::Save => self.save(text, false),
                    _ => self.search(true),
                }
            }
        }
    }

    pub(super) fn filter_on_field(&mut self, add: bool) {
        let inside = matches!(self.focus(), Pane::Tree | Pane::Hex);
        let Some(Some(test)) = self.with_outline(|outline, tree| {
            let of_type =
                || outline.shown.message.root().get(&message::TYPE).map(filter::expression_for);
            if !inside && !tree.has_choice() {
                return of_type();
            }
            let mut lineage = outline.lineage(tree.item).map(|item| outline.items[item].content);
            lineage.find_map(|content| match content {
                Content::Field(node) if node.is(&message::COMMON) => of_type(),
                Content::Field(node) => Some(filter::expression_for(node)),
                Content::Finding(finding) => {
                    Some(format!("pcep.finding.rule == \"{}\"", finding.rule.name))
                }
                Content::Frame => {
                    Some(format!("pcep.session == {}", outline.shown.envelope.session.0))
                }
                Content::Question(_) | Content::Answer(_) => of_type(),
                Content::Problem(_) | Content::Dialect(_) => None,
            })
        }) else {
            return;
        };
        let text = match self.listing.criteria.text() {
            current if add && !current.is_empty() => format!("({current}) and {test}"),
            _ => test,
        };
        self.prompt = Some(Prompt::new(Purpose::Filter, &text));
    }
}
