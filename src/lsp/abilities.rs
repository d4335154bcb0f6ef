//! What the client says that it can take, and what the server offers it in return.
//!
//! The kinds of symbols and of completions that are sent are all from the protocol's first version, and
//! every client takes UTF-16 and comments in plain text, so those capabilities need no look.

use lsp_types::{CodeActionKind, TextDocumentSyncKind};
use serde_json::{Value, json};

/// The command that applies a quick fix, for a client whose code actions are only commands.
pub const APPLY_FIX: &str = "stc.applyFix";

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub snippets: bool,
    /// It would rather have a hover in Markdown than in plain text.
    pub markdown: bool,
    pub nested_symbols: bool,
    /// A parameter of a signature may be given by its offsets.
    pub label_offsets: bool,
    pub related_information: bool,
    pub prepare_rename: bool,
    /// An edit may say which version of a document it is for.
    pub versioned_edits: bool,
    pub code_action_literals: bool,
    pub preferred_actions: bool,
    /// The server may ask it to apply an edit.
    pub apply_edit: bool,
}

impl Abilities {
    /// From the parameters of `initialize`.
    pub fn of(initialize: &Value) -> Self {
        let client = &initialize["capabilities"];
        let (document, workspace) = (&client["textDocument"], &client["workspace"]);
        let mut formats = document["hover"]["contentFormat"].as_array().into_iter().flatten();
        let parameters = &document["signatureHelp"]["signatureInformation"]["parameterInformation"];
        Self {
            snippets: document["completion"]["completionItem"]["snippetSupport"] == true,
            markdown: formats
                .find(|&it| it == "markdown" || it == "plaintext")
                .is_some_and(|it| it == "markdown"),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            label_offsets: parameters["labelOffsetSupport"] == true,
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            prepare_rename: document["rename"]["prepareSupport"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            code_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            preferred_actions: document["codeAction"]["isPreferredSupport"] == true,
            apply_edit: workspace["applyEdit"] == true,
        }
    }

    /// The result of `initialize`.
    pub fn offer(self) -> Value {
        let mut offer = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true },
            "codeActionProvider": self.apply_edit,
            "completionProvider": { "triggerCharacters": ["."] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ",", ":"] },
            "hoverProvider": true,
            "inlayHintProvider": true,
            "definitionProvider": true,
            "implementationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "renameProvider": true,
            "documentFormattingProvider": true,
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        if self.code_action_literals {
            offer["codeActionProvider"] = json!({ "codeActionKinds": [CodeActionKind::QUICKFIX] });
        } else if self.apply_edit {
            offer["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
        }
        if self.prepare_rename {
            offer["renameProvider"] = json!({ "prepareProvider": true });
        }
        json!({ "serverInfo": { "name": "stc", "version": env!("CARGO_PKG_VERSION") }, "capabilities": offer })
    }
}
