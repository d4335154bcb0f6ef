;;; stc-mode.el --- Edit C-Smalltalk and send it to a live Smalltalk  -*- lexical-binding: t; -*-

;; Copyright (C) 2026 The stc authors

;; Author: The stc authors
;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A major mode for C-Smalltalk, a C-like notation for Smalltalk.  It
;; highlights, indents, formats and checks `.stc' files, shows their
;; translation, runs their tests, and evaluates code in a live GNU
;; Smalltalk, in the buffer `*stc*'.  `eglot' starts stc's language server.
;;
;; It needs the `stc' program, and `gst' for evaluation.  The C-Smalltalk
;; menu and `describe-mode' list the commands.

;;; Code:

(require 'comint)
(require 'compile)
(require 'easymenu)
(require 'flymake)
(require 'json)
(require 'seq)
(require 'subr-x)

;;;; Settings

(defgroup stc nil
  "Editing and running C-Smalltalk."
  :group 'languages
  :prefix "stc-")

(defcustom stc-program "stc"
  "The name or the path of the translator."
  :type 'string)

(defcustom stc-smalltalk-command nil
  "The command that starts GNU Smalltalk, as a list of words.
If nil, it is the environment variable STC_GST, or else gst."
  :type '(repeat string))

(defcustom stc-smalltalk-image nil
  "The image that GNU Smalltalk starts from, or nil for its usual one."
  :type '(choice (const :tag "The usual one" nil) file))

(defcustom stc-target nil
  "The system that `stc-show-translation' and Flymake translate for.
If nil, it is the one that stc.toml names, or else gst."
  :type '(choice (const :tag "The project's" nil)
                 (const "gst") (const "squeak") (const "pharo")
                 (const "js") (const "scheme"))
  :safe #'string-or-null-p)

(defcustom stc-stsc3-compatible nil
  "Whether to read code as the stsc3 translator does."
  :type 'boolean
  :safe #'booleanp)

(defcustom stc-indent-offset 4
  "The columns of one level of indentation."
  :type 'integer
  :safe #'integerp)

(defcustom stc-enable-flymake t
  "Whether `stc-mode' turns on Flymake."
  :type 'boolean)

;;;; Syntax

(defconst stc--name "[A-Za-z_][A-Za-z0-9_]*")
(defconst stc--path (concat stc--name "\\(?:::" stc--name "\\)*"))
(defconst stc--operator "[-!@%&*+=|<>?/~]")

(defconst stc--class-head
  (concat "\\(\\+[ \t]*\\)?\\(" stc--path "\\)"
          "\\(?:[ \t]*:[ \t]*" stc--path "\\)?[ \t]*\n?[ \t]*{")
  "Matches up to the brace of a class.  Group 1 is the plus, and 2 the name.")

(defconst stc--method-head
  (concat "\\(\\(?:\\*[ \t]*\\)?"
          "\\(?:[A-Za-z_][A-Za-z0-9_:]*\\|'[^'\n]+'\\|" stc--operator "+\\)"
          "\\)[ \t\n]*{")
  "Matches up to the brace of a method.  Group 1 is its name.")

(defvar stc-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "-!@%&+=|<>?~^#$:"))
      (modify-syntax-entry character "." table))
    (modify-syntax-entry ?_ "_" table)
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23n" table)
    (modify-syntax-entry ?\n "> b" table)
    (modify-syntax-entry ?' "\"" table)
    (modify-syntax-entry ?` "\"" table)
    table)
  "The syntax table of `stc-mode'.")

(defun stc--quoted-in-smalltalk-p (open position)
  "Whether POSITION is quoted in the Smalltalk after the backquote at OPEN."
  (string-match-p "[$'\"]"
                  (replace-regexp-in-string "\\$\\(?:.\\|\n\\)\\|'[^']*'\\|\"[^\"]*\"" ""
                                            (buffer-substring-no-properties (1+ open) position))))

(defun stc--propertize (start end)
  "Mark what the syntax table cannot, between START and END.
That is character literals, plain backslashes, a backquote inside
Smalltalk's own quotes, and a first line with #!."
  (goto-char start)
  (when (and (= start 1) (looking-at "#!"))
    (put-text-property 1 2 'syntax-table (string-to-syntax "< b")))
  (while (and (< (point) end) (re-search-forward "[$\\`]" end t))
    (let* ((from (1- (point)))
           (state (save-excursion (syntax-ppss from))))
      (cond
       ((eq (char-before) ?`)
        (when (and (eq (nth 3 state) ?`) (stc--quoted-in-smalltalk-p (nth 8 state) from))
          (put-text-property from (point) 'syntax-table (string-to-syntax "."))))
       ((eq (char-before) ?\\)
        (when (or stc-stsc3-compatible (memq (nth 3 state) '(?' ?`)))
          (put-text-property from (point) 'syntax-table (string-to-syntax "."))))
       ((not (nth 8 state))
        (let ((escaped (and (eq (char-after) ?\\) (not stc-stsc3-compatible))))
          (goto-char (min (point-max) (+ (point) (if escaped 2 1)))))
        (put-text-property from (point) 'syntax-table (string-to-syntax "_")))))))

(defun stc--skip-blanks ()
  "Move forward over white space and comments."
  (forward-comment (buffer-size)))

(defun stc--previous-code ()
  "Return the position after the last code before point."
  (save-excursion
    (forward-comment (- (buffer-size)))
    (point)))

(defun stc--skip-token ()
  "Move over one character, or over all that it opens."
  (if (memq (syntax-class (syntax-after (point))) '(4 7))
      (goto-char (or (ignore-errors (scan-sexps (point) 1)) (point-max)))
    (forward-char)))

(defun stc--punctuation-p (position regexp)
  "Whether the character at POSITION matches REGEXP, and is in no literal."
  (and (>= position (point-min))
       (eq (syntax-class (syntax-after position)) 1)
       (string-match-p regexp (string (char-after position)))))

(defun stc--in-class-p ()
  "Whether point is directly between the braces of a class."
  (pcase (nth 9 (syntax-ppss))
    (`(,open)
     (save-excursion
       (goto-char open)
       (goto-char (stc--previous-code))
       (skip-chars-backward "A-Za-z0-9_: \t")
       (and (eq (char-after open) ?{)
            (looking-at-p (concat "[ \t]*" stc--class-head))
            (not (eq (char-before) ?.)))))))

(defun stc--region-p (open)
  "Whether the bracket at OPEN is that of a region of top-level statements."
  (save-excursion
    (goto-char open)
    (and (bolp)
         (zerop (car (syntax-ppss)))
         (looking-at-p "([ \t]*\\(?://\\|$\\|var\\_>\\)")
         (progn (forward-char)
                (stc--skip-blanks)
                (not (looking-at-p (concat stc--name ":[^:]")))))))

(defun stc--continues-p ()
  "Whether the code at point is part of the expression before it."
  (let ((previous (1- (stc--previous-code))))
    (or (and (stc--punctuation-p previous "[-!@%&*+=<>?/~.,]")
             (not (looking-at-p "[])}]")))
        (and (stc--punctuation-p previous "|")
             (stc--punctuation-p (1- previous) "[ |]"))
        (and (memq (char-after previous) '(?\) ?}))
             (looking-at-p (concat stc--name ":[ \t\n]*{"))
             (not (stc--in-class-p)))
        (and (>= previous (point-min))
             (looking-at-p (concat "\\.\\|" stc--operator))
             (not (looking-at-p "/[/*]\\|-[0-9]\\|@[A-Za-z]\\|\\*var\\_>"))
             (not (looking-at-p stc--class-head))
             (not (looking-at-p stc--method-head))
             (not (stc--punctuation-p previous "[;|]"))
             (not (eq (syntax-class (syntax-after previous)) 4))))))

;;;; Top-level items and methods

(defun stc--skip-statement ()
  "Move from the start of a top-level statement to its end."
  (let ((start (point)) end)
    (while (not end)
      (let ((is-last (stc--punctuation-p (point) ";"))
            (is-region (and (= (point) start) (stc--region-p start))))
        (stc--skip-token)
        (let ((here (point)))
          (stc--skip-blanks)
          (when (or is-last
                    (eobp)
                    (and (save-excursion
                           (re-search-backward (if is-region "\n" "\n[ \t]*\n") here t))
                         (not (stc--continues-p))))
            (setq end here)))))
    (goto-char end)))

(defun stc--items ()
  "Return the top-level items, each as (START END CLASS BRACE).
CLASS is its name and BRACE its opening, or both are nil for a statement."
  (syntax-propertize (point-max))
  (save-excursion
    (goto-char (point-min))
    (let (items)
      (while (progn (stc--skip-blanks) (not (eobp)))
        (let* ((start (point))
               (class (and (looking-at stc--class-head)
                           (concat (and (match-beginning 1) "+ ")
                                   (match-string-no-properties 2))))
               (brace (and class (1- (match-end 0)))))
          (if (not class)
              (stc--skip-statement)
            (goto-char brace)
            (stc--skip-token))
          (push (list start (point) class brace) items)))
      (nreverse items))))

(defun stc--methods (item)
  "Return the methods of the class ITEM, each as (NAME START END ABOVE).
ABOVE is where the comments before it begin."
  (save-excursion
    (goto-char (1+ (nth 3 item)))
    (let ((above (point)) methods)
      (while (progn (stc--skip-blanks) (< (point) (nth 1 item)))
        (cond
         ((looking-at stc--method-head)
          (let ((name (match-string-no-properties 1))
                (start (point)))
            (goto-char (1- (match-end 0)))
            (stc--skip-token)
            (push (list name start (point) above) methods)))
         ((looking-at-p "\\(?:class\\|\\*[ \t]*\\)?var\\_>\\|@[A-Za-z]")
          (stc--skip-statement))
         (t (stc--skip-token)))
        (setq above (point)))
      (nreverse methods))))

(defun stc--methods-between (start end)
  "Return (CLASS FROM TO) if START to END is methods and not their class.
FROM and TO bound the whole of each method that begins or ends there."
  (pcase (seq-filter (lambda (item) (and (< (car item) end) (< start (nth 1 item))))
                     (save-restriction (widen) (stc--items)))
    (`(,(and item `(,first ,last ,(and class (pred stringp)) ,_)))
     (when-let* (((or (> start first) (< end last)))
                 (methods (seq-filter (pcase-lambda (`(,_ ,head ,tail))
                                        (or (<= start head (1- end)) (<= (1+ start) tail end)))
                                      (save-restriction (widen) (stc--methods item)))))
       (list (string-remove-prefix "+ " class)
             (nth 3 (car methods))
             (nth 2 (car (last methods))))))))

(defun stc--definitions ()
  "Return every class and method as (NAME . START), in order."
  (mapcan (lambda (item)
            (when-let* ((class (nth 2 item)))
              (cons (cons class (car item))
                    (mapcar (lambda (method)
                              (cons (concat class "." (car method)) (nth 1 method)))
                            (stc--methods item)))))
          (stc--items)))

(defun stc--beginning-of-defun (&optional count)
  "Move back over COUNT classes and methods, or forward if it is negative."
  (let* ((count (or count 1))
         (starts (mapcar #'cdr (stc--definitions)))
         ;; `beginning-of-defun' leaves point before the indentation.
         (here (save-excursion (skip-chars-forward " \t") (point)))
         (ahead (if (> count 0)
                    (nreverse (seq-filter (lambda (start) (< start (point))) starts))
                  (seq-filter (lambda (start) (> start here)) starts)))
         (start (nth (1- (abs count)) ahead)))
    (goto-char (or start (if (> count 0) (point-min) (point-max))))
    start))

(defun stc--end-of-defun ()
  "Move from the start of a class or a method to its end."
  (skip-chars-forward " \t")
  (when (or (looking-at stc--class-head) (looking-at stc--method-head))
    (goto-char (1- (match-end 0)))
    (stc--skip-token)))

;;;; Indentation

(defun stc--indentation-of (open)
  "Return the indentation of the line that the bracket at OPEN belongs to."
  (save-excursion
    (let ((depth (car (syntax-ppss open))))
      (goto-char open)
      ;; The line may start inside a literal or a bracket from an earlier one.
      (while (let ((state (syntax-ppss (line-beginning-position))))
               (when-let* ((start (or (nth 8 state)
                                      (and (> (car state) depth) (nth 1 state)))))
                 (goto-char start))))
      (current-indentation))))

(defun stc--indentation ()
  "Return the column for the current line, or nil if it must stay as it is."
  (save-excursion
    (let* ((state (syntax-ppss (line-beginning-position)))
           ;; The statements of a region stand where they would without it.
           (open (and (nth 1 state) (not (stc--region-p (nth 1 state))) (nth 1 state)))
           (base (if open (+ (stc--indentation-of open) stc-indent-offset) 0)))
      (back-to-indentation)
      (cond
       ((nth 8 state) nil)
       ((and open (looking-at-p "[])}]")) (- base stc-indent-offset))
       ;; In a list, commas part equals, and the bracket has indented once already.
       ((and open
             (not (eq (char-after open) ?{))
             (or (stc--punctuation-p (1- (stc--previous-code)) ",")
                 (save-excursion
                   (goto-char (1+ open))
                   (not (looking-at-p "[ \t]*\\(?://\\|$\\)")))))
        base)
       ((save-excursion (stc--skip-blanks) (stc--continues-p)) (+ base stc-indent-offset))
       (t base)))))

(defun stc-indent-line ()
  "Indent the current line as C-Smalltalk."
  (interactive)
  (let ((column (stc--indentation)))
    (cond
     ((not column) 'noindent)
     ((<= (current-column) (current-indentation)) (indent-line-to column))
     (t (save-excursion (indent-line-to column))))))

;;;; Highlighting

(defun stc--match-method-name (limit)
  "Find the next name of a method before LIMIT, as group 1."
  (let (found)
    (while (and (not found) (re-search-forward stc--method-head limit t))
      (setq found (save-excursion
                    (save-match-data
                      (let ((state (syntax-ppss (match-beginning 0))))
                        (and (= (car state) 1)
                             (memq (char-before (stc--previous-code)) '(?{ ?} ?\;))))))))
    found))

(defconst stc-font-lock-keywords
  `(("\\$\\(?:\\\\.\\|.\\)" . font-lock-string-face)
    (,(concat "\\\\" stc--name "[A-Za-z0-9_:]*") . font-lock-constant-face)
    (,(concat "\\(?:^\\|[{;|]\\)[ \t]*\\(@" stc--name "\\)") 1 font-lock-preprocessor-face)
    (,(concat "\\_<" stc--name "::" stc--path) . font-lock-type-face)
    (stc--match-method-name 1 font-lock-function-name-face)
    ;; Any word may be a selector, so these must come before the reserved ones.
    (,(concat "\\.\\(" stc--name "\\(?::[A-Za-z0-9_:]*\\)?\\)") 1 'default)
    (,(concat "\\_<" stc--name ":") . font-lock-builtin-face)
    ;; These are keywords only where a declaration follows.
    ("\\_<\\(arg\\|classvar\\|var\\)\\(?:[ \t]+[<>]*[A-Za-z_]\\|[<>]+[A-Za-z_]\\|[ \t]*$\\)"
     (1 (progn (goto-char (match-end 1)) font-lock-keyword-face))
     (,(concat "\\(?:\\=\\|,\\)[ \t]*[<>]*\\(" stc--name "\\)[ \t]*\\(?:=\\|\\(?2:[,;]\\)\\|$\\)")
      nil nil (1 (progn (goto-char (match-end 1)) font-lock-variable-name-face))))
    (,(regexp-opt '("self" "super" "thisContext") 'symbols) . font-lock-keyword-face)
    (,(regexp-opt '("false" "inf" "nil" "pi" "true") 'symbols) . font-lock-constant-face)
    ("\\^" . font-lock-keyword-face)
    ("\\_<[A-Z][A-Za-z0-9_]*" . font-lock-type-face))
  "What `stc-mode' highlights.")

(defun stc--syntactic-face (state)
  "Return the face of the literal or comment that the parser STATE is in."
  (pcase (nth 3 state)
    ('nil 'font-lock-comment-face)
    (?' 'font-lock-constant-face)
    (?` 'font-lock-preprocessor-face)
    (_ 'font-lock-string-face)))

;;;; Translating

(defun stc--command (&rest arguments)
  "Return the command line for the translator with ARGUMENTS."
  (append (list (or (executable-find stc-program)
                    (user-error "Cannot find `%s'; install it or set `stc-program'"
                                stc-program)))
          arguments
          (and stc-stsc3-compatible '("--compat" "stsc3"))))

(defun stc--environment ()
  "Return the environment that gives `stc-smalltalk-command' to stc."
  (append (and stc-smalltalk-command
               (list (concat "STC_GST=" (mapconcat #'shell-quote-argument stc-smalltalk-command " "))))
          process-environment))

(defun stc--target-flags ()
  "Return the arguments that choose `stc-target'."
  (and stc-target (list "--to" stc-target)))

(defun stc--diagnostics (text)
  "Return the diagnostics among the lines of TEXT, as alists."
  (mapcar #'json-read-from-string
          (seq-filter (lambda (line) (string-prefix-p "{" line))
                      (split-string text "\n"))))

(defun stc--describe (diagnostic)
  "Return the message of DIAGNOSTIC, with its advice."
  (let-alist diagnostic
    (cond (.corrected (format "%s; write: %s" .message .corrected))
          ((> (length .help) 0) (format "%s; %s" .message (aref .help 0)))
          (t .message))))

(defun stc--bounds (diagnostic origin)
  "Return (START . END) of DIAGNOSTIC in text that started at ORIGIN."
  (let-alist diagnostic
    (let* ((position (lambda (line column)
                       (save-excursion
                         (goto-char origin)
                         (when (> line 1) (forward-line (1- line)))
                         (min (point-max) (+ (point) column -1)))))
           (start (funcall position (or .line 1) (or .column 1)))
           (end (funcall position (or .end_line 1) (or .end_column 1))))
      ;; Something missing is shown on the character before its place.
      (if (< start end) (cons start end) (cons (max origin (1- start)) start)))))

(defun stc--clear-errors (&rest _)
  "Remove what `stc--show-error' has put into the buffer."
  (remove-overlays (point-min) (point-max) 'stc-error t)
  (remove-hook 'after-change-functions #'stc--clear-errors t))

(defun stc--show-error (diagnostic origin)
  "Show DIAGNOSTIC until the next edit, in text that started at ORIGIN."
  (pcase-let* ((`(,start . ,end) (stc--bounds diagnostic origin))
               (line-end (save-excursion (goto-char start) (line-end-position)))
               (mark (make-overlay start end))
               (note (make-overlay line-end line-end)))
    (overlay-put mark 'face 'flymake-error)
    (overlay-put note 'after-string
                 (propertize (concat "  " (stc--describe diagnostic)) 'face 'error 'cursor t))
    (dolist (overlay (list mark note))
      (overlay-put overlay 'stc-error t))
    (add-hook 'after-change-functions #'stc--clear-errors nil t)))

(defun stc--after-exact-p (position)
  "Whether POSITION is after an @exact at the top of the buffer."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (stc--skip-blanks)
      (and (looking-at-p "@exact\\_>") (> position (point))))))

(defun stc--translate (start end arguments &optional class)
  "Return stc's output for the text from START to END with ARGUMENTS.
With CLASS, the text is methods of the class with that name.
If it has errors, show them in the buffer, go to the first and signal it."
  (stc--clear-errors)
  (let* ((context (concat (and (stc--after-exact-p start) "@exact;")
                          (and class (format "+ %s {" class))))
         (heading (and (not (string-empty-p context)) (concat context "\n")))
         (command (apply #'stc--command (append arguments '("--message-format" "json"))))
         (text (concat heading (buffer-substring-no-properties start end) (and class "\n}")))
         (coding-system-for-read 'utf-8-unix)
         (coding-system-for-write 'utf-8-unix)
         (messages (make-temp-file "stc"))
         status output)
    (unwind-protect
        (with-temp-buffer
          (setq status (apply #'call-process-region text nil (car command)
                              nil (list t messages) nil (cdr command)))
          (unless (eq status 0) (insert-file-contents messages))
          (setq output (buffer-string)))
      (delete-file messages))
    (unless (eq status 0)
      (let ((errors (seq-filter (lambda (each) (equal (alist-get 'severity each) "error"))
                                (stc--diagnostics output))))
        (when heading
          (dolist (each errors)
            (dolist (key '(line end_line))
              (setf (alist-get key each) (1- (alist-get key each 2))))))
        (dolist (each errors) (stc--show-error each start))
        (when errors (goto-char (car (stc--bounds (car errors) start))))
        (user-error "%s" (if errors (stc--describe (car errors)) output))))
    output))

(defun stc--region-or (otherwise)
  "Return the active region as a list, or else the result of OTHERWISE."
  (if (use-region-p) (list (region-beginning) (region-end)) (funcall otherwise)))

(defun stc--whole ()
  "Return the bounds of the buffer as a list."
  (list (point-min) (point-max)))

(defun stc--paragraph ()
  "Return the bounds of the paragraph at point as a list."
  (save-excursion
    (beginning-of-line)
    (when (looking-at-p "[ \t]*$") (skip-chars-backward " \t\n"))
    (let ((end (progn (forward-paragraph) (point))))
      (backward-paragraph)
      (list (point) end))))

(defun stc-show-translation (start end)
  "Show the translation of the text from START to END beside it.
Interactively that is the region, or else the buffer as it now stands."
  (interactive (stc--region-or #'stc--whole))
  (let ((text (stc--translate start end (cons "--no-prelude" (stc--target-flags)))))
    (with-current-buffer (get-buffer-create "*stc translation*")
      (special-mode)
      (let ((inhibit-read-only t))
        (erase-buffer)
        (insert (string-remove-prefix "\ufeff" text)))
      (goto-char (point-min))
      (display-buffer (current-buffer)
                      '((display-buffer-reuse-window display-buffer-in-direction)
                        (direction . right))))))

(defun stc-copy-for-squeak (start end)
  "Copy the text from START to END as Smalltalk for a Squeak Workspace.
Interactively that is the region, or else the buffer."
  (interactive (stc--region-or #'stc--whole))
  (kill-new (stc--translate start end '("--to" "squeak" "--format" "workspace")))
  (setq deactivate-mark t)
  (message "Copied the translation for Squeak"))

;;;; Formatting and testing

(defun stc-format-buffer ()
  "Lay out the buffer as `stc fmt' does.  If it has errors, go to the first."
  (interactive)
  (save-restriction
    (widen)
    (let ((text (stc--translate (point-min) (point-max) '("fmt" "-")))
          (source (current-buffer)))
      (with-temp-buffer
        (insert text)
        (let ((formatted (current-buffer)))
          (with-current-buffer source (replace-buffer-contents formatted 1)))))))

(define-compilation-mode stc-test-mode "C-Smalltalk tests"
  "Major mode for the report of `stc-run-tests'.  Places in it are links."
  (setq-local compilation-error-screen-columns nil
              compilation-error-regexp-alist
              '(("─\\[ \\(\\(.*\\):\\([0-9]+\\):\\([0-9]+\\)\\) ]$" 2 3 4 nil 1)
                ("^ *\\(\\([^ \n].*?\\.stc\\):\\([0-9]+\\)\\): " 2 3 nil nil 1))))

(defun stc-run-tests (&optional filter)
  "Run every test of the project, or else of this file.
With a prefix argument, ask for a FILTER that their names must hold."
  (interactive (list (and current-prefix-arg (read-string "Tests whose names hold: "))))
  (let* ((root (locate-dominating-file default-directory "stc.toml"))
         (files (unless root
                  (list (or buffer-file-name (user-error "Save the buffer to a file first")))))
         (arguments (append (and filter (list (concat "--filter=" filter))) files))
         (default-directory (or root default-directory))
         (process-environment (stc--environment))
         (coding-system-for-read 'utf-8))
    (save-some-buffers nil (lambda () (derived-mode-p 'stc-mode)))
    (compilation-start (mapconcat #'shell-quote-argument
                                  (apply #'stc--command "test" "--color" "never" arguments) " ")
                       #'stc-test-mode)))

;;;; Flymake and Eglot

(defvar eglot-server-programs)

(defun stc--server-command (&rest _)
  "Return the command line of the language server."
  (list stc-program "lsp"))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(stc-mode . stc--server-command)))

(defun stc--served-p ()
  "Whether Flymake has this buffer's diagnostics from the language server."
  (and (bound-and-true-p eglot--managed-mode)
       (memq 'eglot-flymake-backend flymake-diagnostic-functions)))

(defvar-local stc--checker nil
  "The process that checks this buffer.")

(defun stc--flymake-diagnostics (text)
  "Return Flymake's diagnostics for the current buffer from the checker's TEXT."
  (save-restriction
    (widen)
    (mapcar (lambda (each)
              (let ((bounds (stc--bounds each (point-min))))
                (flymake-make-diagnostic
                 (current-buffer) (car bounds) (cdr bounds)
                 (if (equal (alist-get 'severity each) "error") :error :warning)
                 (stc--describe each))))
            (stc--diagnostics text))))

(defun stc--stop-checker ()
  "Drop the check that is under way, if there is one."
  (when-let* ((process (prog1 stc--checker (setq stc--checker nil))))
    (delete-process process)))

(defun stc-flymake (report &rest _)
  "Check the buffer as it now stands, and call REPORT with what is found.
While Eglot does that, find nothing."
  (stc--stop-checker)
  (if (stc--served-p) (funcall report nil) (stc--start-checker report)))

(defun stc--start-checker (report)
  "Start a check of the buffer, and call REPORT when it ends."
  (let ((source (current-buffer))
        (output ""))
    (setq stc--checker
          (make-process
           :name "stc-check" :noquery t :connection-type 'pipe :coding 'utf-8-unix
           :command (apply #'stc--command "check" "-" "--message-format" "json" (stc--target-flags))
           :filter (lambda (_process text) (setq output (concat output text)))
           :sentinel (lambda (process _event)
                       (when (and (buffer-live-p source) (not (process-live-p process)))
                         (with-current-buffer source
                           (when (eq process stc--checker)
                             (funcall report (stc--flymake-diagnostics output))))))))
    (let ((process stc--checker))
      (save-restriction
        (widen)
        (process-send-region process (point-min) (point-max)))
      (process-send-eof process))))

;;;; The live Smalltalk

(defconst stc--repl-buffer "*stc*")
(defconst stc--prompt "^\\(?:stc\\|\\.\\.\\.\\)> ")

(defun stc--source-of (name)
  "Return the buffer or the file that NAME stands for in a message."
  (or (and (string-match "\\`<buffer \\(.*\\)>\\'" name)
           (get-buffer (match-string 1 name)))
      name))

(define-derived-mode stc-repl-mode comint-mode "C-Smalltalk REPL"
  "Major mode for the live Smalltalk.  Places in errors are links."
  (setq-local comint-prompt-regexp stc--prompt
              comint-prompt-read-only t
              comint-move-point-for-output t
              compilation-parse-errors-filename-function #'stc--source-of
              compilation-error-screen-columns nil
              compilation-error-regexp-alist
              '(("─\\[ \\(\\(/.*\\|<buffer .*>\\):\\([0-9]+\\):\\([0-9]+\\)\\) ]$" 2 3 4 nil 1)
                ("^  \\(\\(/.*?\\|<buffer .*?>\\):\\([0-9]+\\)\\): \\(?:in\\|at\\) " 2 3 nil nil 1)))
  (compilation-shell-minor-mode))

(defun stc--start ()
  "Start the Smalltalk, wait for its prompt, and return its process."
  (let ((command (apply #'stc--command "repl" "--prompt" "--color" "never"
                        (and stc-smalltalk-image
                             (list "--image" (expand-file-name stc-smalltalk-image)))))
        (process-environment (stc--environment))
        ;; A terminal would cut long lines.
        (process-connection-type nil))
    (with-current-buffer (get-buffer-create stc--repl-buffer)
      (unless (derived-mode-p 'stc-repl-mode) (stc-repl-mode))
      (let* ((start (point-max))
             (process (get-buffer-process
                       (comint-exec (current-buffer) "stc" (car command) nil (cdr command)))))
        (set-process-coding-system process 'utf-8-unix 'utf-8-unix)
        (while (not (save-excursion (goto-char start) (search-forward "stc> " nil t)))
          (unless (or (accept-process-output process 0.1) (process-live-p process))
            (user-error "%s" (car (split-string (buffer-substring-no-properties start (point-max))
                                                "\n" t)))))
        process))))

(defun stc--running ()
  "Return the process of the Smalltalk, or nil if there is none."
  (let ((process (get-buffer-process stc--repl-buffer)))
    (and (process-live-p process) process)))

(defun stc--request (line echo)
  "Send LINE to the Smalltalk, and show ECHO at its prompt."
  (let ((process (or (stc--running) (stc--start))))
    (display-buffer (process-buffer process) '(nil (inhibit-same-window . t)))
    (comint-output-filter process (concat echo "\n"))
    (comint-send-string process (concat line "\n"))))

(defun stc--send (start end &optional selector)
  "Evaluate the text from START to END, and send SELECTOR to its value.
Methods without their class are sent as an extension of it."
  (pcase (stc--methods-between start end)
    (`(,class ,from ,to) (save-restriction (widen) (stc--send-text from to nil class)))
    (_ (stc--send-text start end selector nil))))

(defun stc--send-text (start end selector class)
  "Evaluate just the text from START to END, and send SELECTOR to its value.
With CLASS, the text is methods of the class with that name."
  (stc--translate start end '("--no-prelude" "--to" "gst") class)
  (let* ((text (buffer-substring-no-properties start end))
         (lines (or (split-string (string-trim text) "\n" t)
                    (user-error "There is nothing to send")))
         (column (save-excursion
                   (save-restriction
                     (widen)
                     (goto-char start)
                     (- start (line-beginning-position) -1)))))
    (stc--request
     (concat ":eval "
             (json-encode `((file . ,(or buffer-file-name (format "<buffer %s>" (buffer-name))))
                            (line . ,(line-number-at-pos start t))
                            (column . ,column)
                            (send . ,(or selector ""))
                            (class . ,(or class ""))
                            (exact . ,(or (stc--after-exact-p start) json-false))
                            (text . ,text))))
     (concat (truncate-string-to-width (car lines) 70) (and (cdr lines) " ...")))
    (setq deactivate-mark t)))

(defun stc-send-region (start end)
  "Evaluate the text from START to END in the Smalltalk.
Interactively that is the region, or else the paragraph."
  (interactive (stc--region-or #'stc--paragraph))
  (stc--send start end))

(defun stc-play-region (start end)
  "Evaluate the text from START to END, and send `play' to its value.
Interactively that is the region, or else the paragraph."
  (interactive (stc--region-or #'stc--paragraph))
  (stc--send start end "play"))

(defun stc-draw-region (start end)
  "Evaluate the text from START to END, and send `draw' to its value.
Interactively that is the region, or else the paragraph."
  (interactive (stc--region-or #'stc--paragraph))
  (stc--send start end "draw"))

(defun stc-send-line ()
  "Evaluate the current line in the Smalltalk."
  (interactive)
  (stc--send (line-beginning-position) (line-end-position)))

(defun stc-send-definition ()
  "Evaluate the class, extension, region or top-level statement at point."
  (interactive)
  (let* ((items (or (stc--items) (user-error "There is nothing to send")))
         (item (or (seq-find (lambda (each) (<= (car each) (point) (nth 1 each))) (reverse items))
                   (seq-find (lambda (each) (>= (nth 1 each) (line-beginning-position))) items)
                   (car (last items))))
         (previous (cadr (memq item (reverse items)))))
    ;; A class takes its comment along.
    (stc--send (if (nth 2 item) (or (nth 1 previous) (point-min)) (car item))
               (nth 1 item))))

(defun stc-send-buffer ()
  "Evaluate the buffer, as it now stands, in the Smalltalk."
  (interactive)
  (stc--send (point-min) (point-max)))

(defun stc-load-file (file)
  "Load FILE into the Smalltalk."
  (interactive (list (read-file-name "Load file: " nil buffer-file-name t)))
  (comint-check-source file)
  (stc--request (concat ":load " (shell-quote-argument (expand-file-name file)))
                (concat ":load " (file-name-nondirectory file))))

;;;###autoload
(defun stc-switch-to-repl ()
  "Go to the Smalltalk, and start it if it is not running."
  (interactive)
  (pop-to-buffer (process-buffer (or (stc--running) (stc--start))))
  (goto-char (point-max)))

(defun stc-interrupt ()
  "Stop what the Smalltalk is evaluating, without losing its variables."
  (interactive)
  (interrupt-process (or (stc--running) (user-error "No Smalltalk is running"))))

(defun stc-quit ()
  "End the Smalltalk, even if it is busy."
  (interactive)
  (let ((process (or (stc--running) (user-error "No Smalltalk is running"))))
    (comint-output-filter process ":quit\n")
    (set-process-sentinel process #'ignore)
    (signal-process process 'TERM)
    (while (process-live-p process)
      (accept-process-output process 0.05))
    (delete-process process)))

;;;; The mode

(defvar stc-mode-map
  (let ((map (make-sparse-keymap)))
    (pcase-dolist (`(,keys . ,command)
                   '(("C-c C-r" . stc-send-region)
                     ("C-c C-e" . stc-send-region)
                     ("C-c C-c" . stc-send-line)
                     ("C-M-x" . stc-send-definition)
                     ("C-c C-b" . stc-send-buffer)
                     ("C-c C-l" . stc-load-file)
                     ("C-c C-a" . stc-play-region)
                     ("C-c C-g" . stc-draw-region)
                     ("C-c C-t" . stc-show-translation)
                     ("C-c C-w" . stc-copy-for-squeak)
                     ("C-c C-f" . stc-format-buffer)
                     ("C-c C-u" . stc-run-tests)
                     ("C-c C-z" . stc-switch-to-repl)
                     ("C-c C-k" . stc-interrupt)
                     ("C-c C-q" . stc-quit)))
      (define-key map (kbd keys) command))
    map)
  "The keys of `stc-mode'.")

(easy-menu-define stc-mode-menu stc-mode-map
  "The menu of `stc-mode'."
  '("C-Smalltalk"
    ["Send Region or Paragraph" stc-send-region]
    ["Send Line" stc-send-line]
    ["Send Class or Statement" stc-send-definition]
    ["Send Buffer" stc-send-buffer]
    ["Load File..." stc-load-file]
    ["Play" stc-play-region]
    ["Draw" stc-draw-region]
    "--"
    ["Show Translation" stc-show-translation]
    ["Copy for Squeak" stc-copy-for-squeak]
    ["Format Buffer" stc-format-buffer]
    ["Run Tests" stc-run-tests]
    "--"
    ["Go to the Smalltalk" stc-switch-to-repl]
    ["Interrupt It" stc-interrupt :active (stc--running)]
    ["Quit It" stc-quit :active (stc--running)]))

;;;###autoload
(define-derived-mode stc-mode prog-mode "C-Smalltalk"
  "Major mode for C-Smalltalk.

\\{stc-mode-map}"
  (setq-local font-lock-defaults
              '(stc-font-lock-keywords nil nil nil nil
                                       (font-lock-syntactic-face-function . stc--syntactic-face))
              syntax-propertize-function #'stc--propertize
              comment-start "// "
              comment-end ""
              comment-start-skip "\\(?://+\\|/\\*+\\)[ \t]*"
              indent-line-function #'stc-indent-line
              tab-width stc-indent-offset
              electric-indent-chars (append "})]." electric-indent-chars)
              imenu-create-index-function #'stc--definitions
              beginning-of-defun-function #'stc--beginning-of-defun
              end-of-defun-function #'stc--end-of-defun)
  (add-hook 'flymake-diagnostic-functions #'stc-flymake nil t)
  (add-hook 'eglot-managed-mode-hook #'stc--stop-checker nil t)
  (when (and stc-enable-flymake buffer-file-name (executable-find stc-program))
    (flymake-mode)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.stc\\'" . stc-mode))

(provide 'stc-mode)

;;; stc-mode.el ends here
