;;; ra-mode.el --- Edit register automata  -*- lexical-binding: t -*-

;;; Commentary:

;; A major mode for .ra files, which tells Eglot to use `rac lsp'.

;;; Code:

(defgroup ra nil "Register automata." :group 'languages)

(defcustom ra-rac-path "rac"
  "The rac binary."
  :type 'string)

(defvar ra-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (operator (string-to-list "+-*%<>=&|"))
      (modify-syntax-entry operator "." table))
    (modify-syntax-entry ?/ ". 12" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?' "_" table)
    table))

(defconst ra-font-lock-keywords
  `((,(regexp-opt '("accepts" "as" "at" "automaton" "check" "do" "final" "for" "history" "if" "import"
                    "in" "initial" "is" "not" "on" "pop" "push" "registers" "states" "when" "with")
                  'symbols)
     . font-lock-keyword-face)
    (,(concat (regexp-opt '("const" "else" "hide" "of" "part" "rename" "system") 'symbols) " +[[:alnum:]_{\"]")
     1 font-lock-keyword-face)
    (,(regexp-opt '("any" "fresh" "new") 'symbols) . font-lock-builtin-face)
    ("\\_<\\(?:VPD\\)?F?RA *([SM]\\(?:F\\|#0?\\))" . font-lock-type-face)
    ("\\_<'\\(?:\\sw\\|\\s_\\)*\\|#" . font-lock-constant-face)))

(defun ra--continues-statement-p ()
  "Whether the code before point leaves a statement open."
  (save-excursion
    (forward-comment (- (point)))
    (not (memq (char-before) '(nil ?\; ?{ ?})))))

(defun ra-indent-line ()
  "Indent by two spaces for each open bracket, and two more within a statement."
  (let ((column (save-excursion
                  (back-to-indentation)
                  (* 2 (max 0 (+ (car (syntax-ppss))
                                 (cond ((eq (char-after) ?}) -1)
                                       ((ra--continues-statement-p) 1)
                                       (t 0))))))))
    (if (> (current-column) (current-indentation))
        (save-excursion (indent-line-to column))
      (indent-line-to column))))

;;;###autoload
(define-derived-mode ra-mode prog-mode "RA"
  "Major mode for register automata."
  (setq-local comment-start "// "
              comment-start-skip "//+ *"
              font-lock-defaults '(ra-font-lock-keywords)
              indent-line-function #'ra-indent-line
              indent-tabs-mode nil
              electric-indent-chars (cons ?} electric-indent-chars)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.[rR][aA]\\'" . ra-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs
               (cons 'ra-mode (lambda (&rest _) (list ra-rac-path "lsp")))))

(provide 'ra-mode)
;;; ra-mode.el ends here
