;;; stc-mode-tests.el --- Tests of stc-mode, on the real stc and gst  -*- lexical-binding: t; -*-

;;; Commentary:

;; `scripts/test' runs these with both programs on PATH.

;;; Code:

(require 'eglot)
(require 'ert)
(require 'imenu)
(require 'stc-mode)

(defconst stc-tests--root (expand-file-name "../.." (file-name-directory load-file-name)))

(defmacro stc-tests--with (text &rest body)
  "Run BODY in a window that visits a file, with the unsaved TEXT in it."
  (declare (indent 1))
  `(let* ((folder (make-temp-file "stc é" t))
          (buffer (find-file (expand-file-name "a test.stc" folder)))
          (transient-mark-mode t))
     (unwind-protect
         (progn (write-region "" nil buffer-file-name nil t) (insert ,text) (goto-char (point-min)) ,@body)
       (when (stc--running) (stc-quit))
       (with-current-buffer buffer (set-buffer-modified-p nil))
       (mapc #'kill-buffer (delq nil (list buffer (get-buffer "*stc*"))))
       (delete-other-windows)
       (delete-directory folder t))))

(defun stc-tests--go (text)
  "Move to the start of the first TEXT."
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun stc-tests--wait (test)
  "Wait until TEST answers something, and return that."
  (let ((deadline (+ (float-time) 30)))
    (while (and (not (funcall test)) (< (float-time) deadline))
      (accept-process-output nil 0.02))
    (should (funcall test))))

(defun stc-tests--transcript ()
  "Return the text of the Smalltalk's buffer."
  (if-let* ((buffer (get-buffer "*stc*")))
      (with-current-buffer buffer (buffer-substring-no-properties (point-min) (point-max)))
    ""))

(defun stc-tests--press (keys)
  "Press KEYS, and return what the Smalltalk prints before its next prompt."
  (let ((start (length (stc-tests--transcript))))
    (execute-kbd-macro (kbd keys))
    (stc-tests--wait
     (lambda ()
       ;; The first line is what was sent.
       (let ((text (replace-regexp-in-string "\\`stc 0.*\nstc> " "" (substring (stc-tests--transcript) start))))
         (and (string-match "\\`.*\n\\(\\(?:.*\n\\)*\\)stc> \\'" text)
              (string-trim (match-string 1 text))))))))

(defun stc-tests--face (text)
  "Return the face of the first TEXT."
  (font-lock-ensure)
  (stc-tests--go text)
  (get-text-property (point) 'face))

(ert-deftest stc-literals-and-comments-end-where-they-should ()
  (stc-tests--with "#!stc \"\nf($\", $(, $', $\\\\, 'a\\', \"$\", \"\\\"\") /* a /* b */ c */ after // (\nlast"
    (should (eq major-mode 'stc-mode))
    (dolist (word '("after" "last"))
      (stc-tests--go word)
      (should (equal (list (car (syntax-ppss)) (nth 8 (syntax-ppss))) '(0 nil))))
    (should (eq (stc-tests--face "c */") 'font-lock-comment-face))))

(ert-deftest stc-highlights ()
  (stc-tests--with "Box { var <one, two = 1; at:put: { ^self.nil(\\key, put: 'sym', to: true) } }"
    (pcase-dolist (`(,text ,face)
                   '(("Box" font-lock-type-face) ("var" font-lock-keyword-face)
                     ("one" font-lock-variable-name-face) ("two" font-lock-variable-name-face)
                     ("at:put:" font-lock-function-name-face) ("self" font-lock-keyword-face)
                     ("nil" default) ("\\key" font-lock-constant-face) ("to:" font-lock-builtin-face)
                     ("sym" font-lock-constant-face) ("true" font-lock-constant-face)))
      (should (equal (list text (stc-tests--face text)) (list text face))))))

(ert-deftest stc-indentation-keeps-and-restores-the-fixtures ()
  (dolist (file (directory-files-recursively (expand-file-name "fixtures" stc-tests--root) "\\.stc\\'"))
    (with-temp-buffer
      (insert-file-contents file)
      (stc-mode)
      (let ((text (buffer-string))
            (inhibit-message t))
        (indent-region (point-min) (point-max))
        (should (equal (buffer-string) text))
        (while (re-search-forward "^\t+" nil t)
          (unless (nth 8 (save-match-data (syntax-ppss))) (replace-match "")))
        (indent-region (point-min) (point-max))
        (should (equal (buffer-string) text))))))

(ert-deftest stc-indents-as-one-types ()
  (stc-tests--with ""
    (execute-kbd-macro "c\r.do { |x|\rx +\r1\r}")
    (should (equal (buffer-string) "c\n\t.do { |x|\n\t\tx +\n\t\t\t1\n\t}"))))

(ert-deftest stc-knows-backquotes-annotations-and-namespaces ()
  (stc-tests--with "+ Geo::Box { m { @primitive(1); ^`'`(' , $` \\\\ \"`\"` + after + { |arg| arg } } }\nA : Geo::Box { *var <n; @tag(\"m {\"); n { } }"
    (pcase-dolist (`(,text ,face)
                   '(("Geo" font-lock-type-face) ("@primitive" font-lock-preprocessor-face)
                     ("(' ," font-lock-preprocessor-face) ("after" nil) ("arg|" nil)
                     ("var" font-lock-keyword-face) ("n;" font-lock-variable-name-face)))
      (should (equal (list text (stc-tests--face text)) (list text face))))
    (should (equal (mapcar #'car (funcall imenu-create-index-function))
                   '("+ Geo::Box" "+ Geo::Box.m" "A" "A.n")))))

(ert-deftest stc-indents-cascades-keywords-and-regions ()
  (let ((text "(\nvar s = Set.new\n\t..add(1)\n\t..yourself;\ns.isEmpty\n\t.ifTrue { 1 }\n\tifFalse: {\n\t\t2\n\t};\n)\nA {\n\tm { }\n\t@protocol(\"a\");\n\tn { }\n\tat: { arg i; }\n\t*var count;\n}\n"))
    (stc-tests--with (replace-regexp-in-string "^\t+" "" text)
      (let ((inhibit-message t)) (indent-region (point-min) (point-max)))
      (should (equal (buffer-string) text)))))

(ert-deftest stc-sends-a-region-whole ()
  (stc-tests--with "(\nvar a = 20;\n\na + 22;\n)\n(\nnil.boom;\n)"
    (stc-tests--go "var")
    (should (equal (stc-tests--press "C-M-x") "42"))))

(ert-deftest stc-sends-a-part-of-an-exact-file-as-exact ()
  (stc-tests--with "// Mine.\n@exact;\npi.isNil;\n1 2"
    (stc-tests--go "pi")
    (should (equal (stc-tests--press "C-c C-c") "true"))
    (goto-char (point-max))
    (should-error (stc-send-line) :type 'user-error)
    (should (= (line-number-at-pos) 4))))

(ert-deftest stc-comments-lines ()
  (stc-tests--with "a.b\n"
    (execute-kbd-macro (kbd "C-x h M-;"))
    (should (equal (buffer-string) "// a.b\n"))
    (execute-kbd-macro (kbd "C-x h M-;"))
    (should (equal (buffer-string) "a.b\n"))))

(ert-deftest stc-finds-classes-and-methods ()
  (stc-tests--with "x.do { 1 };\nA : B {\n\tvar f = c.do { };\n\t*new { }\n\t<= { |o|\n\t\t^$}\n\t}\n}\n+ C { m { } }\n"
    (should (equal (mapcar #'car (funcall imenu-create-index-function))
                   '("A" "A.*new" "A.<=" "+ C" "+ C.m")))
    (stc-tests--go "^$")
    (execute-kbd-macro (kbd "C-M-a"))
    (should (looking-at-p "\t*<="))
    (execute-kbd-macro (kbd "C-M-e"))
    (should (looking-at-p "}\n\\+ C"))
    (execute-kbd-macro (kbd "C-u 3 C-M-a"))
    (should (looking-at-p "A : B"))))

(ert-deftest stc-flymake-checks-the-unsaved-text ()
  (stc-tests--with "\"é😀\".size; y = -x;\n"
    (flymake-start)
    (let ((found (car (stc-tests--wait #'flymake-diagnostics))))
      (should (eq (char-after (flymake-diagnostic-beg found)) ?-))
      (should (string-match-p "x\\.negated" (flymake-diagnostic-text found))))))

(ert-deftest stc-sends-and-remembers ()
  (stc-tests--with "x = 6\n\n[1, 2, 3]\n\t.collect { |n| n * x }\n\t.last\n\n\"é\" ++ x.printString"
    (should (equal (stc-tests--press "C-c C-c") "6"))
    (stc-tests--go ".collect")
    (should (equal (stc-tests--press "C-c C-e") "18"))
    (stc-tests--go "n * x")
    (should (equal (stc-tests--press "C-f C-f C-f C-SPC C-f C-f C-c C-r") "6"))
    (should (equal (stc-tests--press "C-c C-b") "'é6'"))))

(ert-deftest stc-sends-a-long-region-whole ()
  (stc-tests--with (concat "[" (apply #'concat (make-list 20000 "1,\n")) "].size")
    (should (equal (stc-tests--press "C-x h C-c C-r") "20000"))))

(ert-deftest stc-sends-the-item-at-point ()
  (stc-tests--with "// Sings.\nTone {\n\tplay { ^'played' }\n\n\tdraw { ^'drawn' }\n}\n1; 2\n\n\t+ 3; Tone.comment\n\nTone.new"
    (stc-tests--go "'drawn'")
    (should (equal (stc-tests--press "C-M-x") ""))
    (stc-tests--go "2")
    (should (equal (stc-tests--press "C-M-x") "5"))
    (stc-tests--go "comment")
    (should (equal (stc-tests--press "C-M-x") "'Sings.'"))
    (goto-char (point-max))
    (should (equal (stc-tests--press "C-c C-a") "#played"))
    (should (equal (stc-tests--press "C-c C-g") "#drawn"))))

(ert-deftest stc-sends-a-method-as-an-extension-of-its-class ()
  (stc-tests--with "Tone {\n\tvar pitch = 4;\n\tup {\n\t\t^pitch + 1\n\t}\n\n\t*low { ^1 }\n}\n\nTone.new.up + Tone.low"
    (should (equal (stc-tests--press "C-c C-b") "6"))
    (pcase-dolist (`(,old ,new ,keys ,sum) '(("+ 1" "+ 2" "C-c C-e" "7") ("^1" "^10" "C-c C-c" "16")))
      (stc-tests--go old)
      (replace-match new)
      (should (equal (stc-tests--press keys) ""))
      (goto-char (point-max))
      (should (equal (stc-tests--press "C-c C-c") sum)))
    (stc-tests--go "10")
    (should (equal (stc-tests--press "C-SPC C-f C-f C-c C-r") "10"))
    (insert ".zork")
    (stc-tests--press "C-c C-c")
    (goto-char (point-max))
    (should (string-match-p "a test\\.stc:7" (stc-tests--press "C-c C-c")))
    (stc-tests--go "pitch +")
    (insert "-")
    (should-error (stc-send-region (point-min) (+ (point) 12)) :type 'user-error)
    (should (looking-at-p "-pitch"))))

(ert-deftest stc-formats-the-buffer ()
  (stc-tests--with "@exact;\nA{m{^\"é\"} n{}}"
    (stc-tests--go "é")
    (execute-kbd-macro (kbd "C-c C-f"))
    (should (equal (buffer-string) "@exact;\nA {\n\tm { ^\"é\" }\n\tn { }\n}\n"))
    (should (looking-at-p "é"))
    (insert "\" ")
    (let ((before (buffer-string)))
      (should-error (stc-format-buffer) :type 'user-error)
      (should (equal (buffer-string) before)))))

(ert-deftest stc-runs-the-tests ()
  (stc-tests--with "T : TestCase {\n\ttestA { }\n\ttestB { self.assert(1, equals: 2) }\n}\n"
    (save-buffer)
    (dolist (_ '(alone in-a-project))
      (with-current-buffer (stc-run-tests)
        (stc-tests--wait (lambda () (not (get-buffer-process (current-buffer)))))
        (should (string-match-p "1 passed; 1 failed" (buffer-string))))
      (goto-char (point-min))
      (next-error)
      (should (looking-at-p "[ \t]*testB\\|.*assert"))
      (write-region "" nil "stc.toml"))))

(ert-deftest stc-is-served-through-eglot ()
  (stc-tests--with "\"é😀\".size; Tone.new.lodu;\nTone.new.lo"
    (write-region "" nil "stc.toml")
    (write-region "Tone {\n\tloud { }\n}" nil "tone.stc")
    (save-buffer)
    (insert "3.pirntNl; ")
    (flymake-start)
    (stc-tests--wait #'flymake-diagnostics)
    (apply #'eglot (eglot--guess-contact))
    (let ((server (eglot-current-server))
          (found (lambda ()
                   (sort (mapcar (lambda (each) (buffer-substring (flymake-diagnostic-beg each)
                                                                  (flymake-diagnostic-end each)))
                                 (flymake-diagnostics))
                         #'string<))))
      (unwind-protect
          (progn
            (flymake-start)
            (stc-tests--wait (lambda () (member "lodu" (funcall found))))
            (should (equal (funcall found) '("lodu" "pirntNl")))
            (search-forward "\nTone.new.lo")
            (insert "u")
            (completion-at-point)
            (should (looking-back "Tone\\.new\\.loud" nil))
            (backward-char)
            (call-interactively #'xref-find-definitions)
            (should (equal (list (buffer-name) (line-number-at-pos)) '("tone.stc" 2))))
        (eglot-shutdown server)))))

(ert-deftest stc-loads-a-file ()
  (stc-tests--with "loaded"
    (write-region "loaded = 9.postln" nil "other.stc")
    (should (equal (stc-tests--press "C-c C-l other.stc RET") "9"))
    (should (equal (stc-tests--press "C-c C-c") "9"))))

(ert-deftest stc-shows-a-translation-error-and-sends-nothing ()
  (stc-tests--with "fine\n\n1.postln;\n2 + !x"
    (goto-char (point-max))
    (should-error (execute-kbd-macro (kbd "C-c C-e")) :type 'user-error)
    (should (looking-at-p "!x"))
    (should (seq-some (lambda (each) (overlay-get each 'stc-error)) (overlays-at (point))))
    (should-not (get-buffer "*stc*"))
    (insert " ")
    (should-not (seq-some (lambda (each) (overlay-get each 'stc-error))
                          (overlays-in (point-min) (point-max))))))

(defun stc-tests--follow-link (text)
  "Press RET on TEXT in the Smalltalk's buffer."
  (pop-to-buffer "*stc*")
  (font-lock-ensure)
  (stc-tests--go text)
  (compile-goto-error))

(ert-deftest stc-links-run-time-errors-to-the-source ()
  (stc-tests--with "f = {\n\tnil.boom\n}\n\n1; f()"
    (stc-tests--press "C-c C-e")
    (goto-char (point-max))
    (should (string-match-p "#boom" (stc-tests--press "C-M-x")))
    (stc-tests--follow-link "test.stc:2:6")
    (should (looking-at-p "boom"))
    (stc-tests--follow-link "test.stc:5: at")
    (should (and (eq (current-buffer) buffer) (= (line-number-at-pos) 5)))))

(ert-deftest stc-links-to-a-buffer-without-a-file ()
  (stc-tests--with "\nnil.boom"
    (setq buffer-file-name nil)
    (stc-tests--press "C-c C-b")
    (stc-tests--follow-link ":2:5")
    (should (and (eq (current-buffer) buffer) (looking-at-p "boom")))))

(ert-deftest stc-shows-and-copies-translations ()
  (stc-tests--with "c.at(1);\n\"hi!\".postln"
    (execute-kbd-macro (kbd "C-c C-t"))
    (should (get-buffer-window "*stc translation*"))
    (should (equal (with-current-buffer "*stc translation*" (buffer-string)) "c at: 1.\n'hi!' postln\n"))
    (execute-kbd-macro (kbd "C-n C-SPC C-e C-c C-w"))
    (should (string-match-p "#postln\\(?:.*\n\\)+\n'hi!' postln\n\\'" (car kill-ring)))))

(ert-deftest stc-interrupts-visits-and-quits ()
  (stc-tests--with "x = 4; 'looping'.asUppercase.postln; { }.repeat\nx"
    (execute-kbd-macro (kbd "C-c C-c"))
    (stc-tests--wait (lambda () (let (case-fold-search) (string-match-p "LOOPING" (stc-tests--transcript)))))
    (stc-tests--press "C-c C-k")
    (should (equal (stc-tests--press "C-n C-c C-c") "4"))
    (execute-kbd-macro (kbd "C-c C-z"))
    (should (equal (buffer-name) "*stc*"))
    (should (equal (stc-tests--press "x * 2 RET") "8"))
    (pop-to-buffer buffer)
    (execute-kbd-macro (kbd "C-c C-q"))
    (should-not (stc--running))
    (execute-kbd-macro (kbd "C-c C-c"))
    (stc-tests--wait (lambda () (string-suffix-p "nil\nstc> " (stc-tests--transcript))))))

(ert-deftest stc-starts-the-users-own-smalltalk ()
  (stc-tests--with "Own"
    (write-region "Smalltalk at: #Own put: 77. ObjectMemory snapshot: 'own.im'" nil "make.st")
    (should (eq 0 (call-process "gst" nil nil nil "make.st")))
    (let ((stc-smalltalk-command '("no such gst")))
      (should (string-match-p "cannot find `no such gst`"
                              (cadr (should-error (stc-send-line) :type 'user-error)))))
    (kill-buffer "*stc*")
    (let ((stc-smalltalk-command '("gst" "-g"))
          (stc-smalltalk-image "own.im"))
      (should (equal (stc-tests--press "C-c C-c") "77")))))

;;; stc-mode-tests.el ends here
