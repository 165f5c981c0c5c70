//! Opening a prompt, typing in it, and acting on what was typed.

use std::rc::Rc;

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::InputRequest;
use tui_input::backend::crossterm::to_input_request;

use crate::check::Rule;
use crate::filter::{self, Filter};
use crate::pcep::elements::stateful::lsp;
use crate::pcep::header::message;
use crate::stream::SessionId;
use crate::tui::state::{App, Content, Criteria, Outline, Pane, Prompt, Purpose, View};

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

    /// Opens the filter line above the messages, filled in.
    pub(super) fn filter_on_selection(&mut self, add: bool) {
        let Some(test) = self.test_for_selection() else {
            return self.inform("There is nothing here to filter on");
        };
        if !self.place.view.is_filtered() {
            self.depart();
            self.place.enter(Pane::List);
        }
        let text = match self.listing.criteria.text() {
            current if add && !current.is_empty() => format!("({current}) and {test}"),
            _ => test,
        };
        self.prompt = Some(Prompt::new(Purpose::Filter, &text));
    }

    fn test_for_selection(&self) -> Option<String> {
        let (capture, rows) = (&self.capture, &self.place.rows);
        match self.place.view {
            View::Messages | View::Flow => {
                let inside = matches!(self.focus(), Pane::Tree | Pane::Hex);
                self.with_outline(|outline, tree| {
                    let item = Some(tree.item).filter(|_| inside || tree.has_choice());
                    item.and_then(|item| of_item(outline, item)).or_else(|| {
                        outline.shown.message.root().get(&message::TYPE).map(filter::expression_for)
                    })
                })?
            }
            View::Lsps => self.lsp().map(|lsp| {
                format!("{} and {} == {}", of_session(lsp.session), lsp::PLSP_ID.name, lsp.plsp_id)
            }),
            View::Findings => {
                capture.entry(rows[Pane::Findings]).map(|it| of_rule(it.finding.rule))
            }
            View::Sessions => {
                capture.census.sessions.get(rows[Pane::Sessions]).copied().map(of_session)
            }
            View::Replay => None,
        }
    }
}

/// `None` for what tells no more than the message's type.
fn of_item(outline: &Outline<'_>, item: usize) -> Option<String> {
    outline.lineage(item).find_map(|item| match outline.items[item].content {
        Content::Field(node) if !node.is(&message::COMMON) => Some(filter::expression_for(node)),
        Content::Finding(finding) => Some(of_rule(finding.rule)),
        Content::Frame => Some(of_session(outline.shown.envelope.session)),
        _ => None,
    })
}

fn of_rule(rule: &Rule) -> String {
    format!("pcep.finding.rule == \"{}\"", rule.name)
}

fn of_session(session: SessionId) -> String {
    format!("pcep.session == {}", session.0)
}
