;; The run-time for C-Smalltalk in Guile 3. A name that starts with % is a helper, not a selector.
;; Guile's own + - * / < > <= >= abs max min sin cos exp serve as they are.

(define (%fail x complaint)
  (error (string-append (printString x) " " complaint)))

(define (%test x)
  (if (boolean? x) x (%fail x "is not a boolean")))

(define (%elements c)
  (cond ((vector? c) (vector->list c))
        ((string? c) (string->list c))
        ((symbol? c) (string->list (symbol->string c)))
        ((hash-table? c) (hash-map->list (lambda (k x) x) c))
        (else (%fail c "is not a collection"))))

(define (%like c xs)
  (if (or (string? c) (symbol? c)) (list->string xs) (list->vector xs)))

(define (%index c i)
  (if (and (exact-integer? i) (<= 1 i (size c))) (- i 1) (%fail i "is out of bounds")))

(define (%cull f x)
  (if (zero? (car (procedure-minimum-arity f))) (f) (f x)))

(define (dictionary . xs)
  (let ((d (make-hash-table)))
    (do ((xs xs (cdr (cdr xs)))) ((null? xs) d)
      (hash-set! d (car xs) (car (cdr xs))))))

(define (// a b)
  (inexact->exact (floor-quotient a b)))

(define (% a b)
  (floor-remainder a b))

(define (** a b)
  (expt a b))

(define (betweenAnd x low high)
  (<= low x high))

(define (negated x)
  (- x))

(define (squared x)
  (* x x))

(define (sqrt x)
  (exact->inexact ((@ (guile) sqrt) x)))

(define (ln x)
  (log x))

(define (floor x)
  (// x 1))

(define (ceiling x)
  (- (// (- x) 1)))

(define (truncated x)
  (inexact->exact (truncate-quotient x 1)))

(define (rounded x)
  (truncated (+ (inexact->exact x) (if (negative? x) -1/2 1/2))))

(define (asFloat x)
  (exact->inexact x))

(define (even x)
  (even? x))

(define (odd x)
  (odd? x))

(define (== a b)
  (cond ((and (number? a) (number? b)) (= a b))
        ((and (vector? a) (vector? b))
         (and (= (size a) (size b))
              (and-map identity (map == (%elements a) (%elements b)))))
        ((and (hash-table? a) (hash-table? b))
         (and (= (size a) (size b))
              (allSatisfy (keys a) (lambda (k) (and (includesKey b k) (== (at a k) (at b k)))))))
        (else (equal? a b))))

(define (!= a b)
  (not (== a b)))

(define (=== a b)
  (eqv? a b))

(define (!== a b)
  (not (eqv? a b)))

(define (yourself x)
  x)

(define (not a)
  (if (%test a) #f #t))

(define (and_ a f)
  (and (%test a) (f)))

(define (or_ a f)
  (or (%test a) (f)))

(define (& a b)
  (and (%test a) b))

(define (either a b)
  (or (%test a) b))

(define (ifTrue a f)
  (if (%test a) (f) '()))

(define (ifFalse a f)
  (if (%test a) '() (f)))

(define (ifTrueIfFalse a f g)
  (if (%test a) (f) (g)))

(define (ifFalseIfTrue a f g)
  (if (%test a) (g) (f)))

(define (isNil x)
  (null? x))

(define (notNil x)
  (not (null? x)))

(define (ifNil x f)
  (if (null? x) (f) x))

(define (ifNotNil x f)
  (if (null? x) x (%cull f x)))

(define (ifNilIfNotNil x f g)
  (if (null? x) (f) (%cull g x)))

(define (value f . xs)
  (apply f xs))

(define (valueWithArguments f xs)
  (apply f (%elements xs)))

(define* (whileTrue f #:optional g)
  (do () ((not (f)) '())
    (when g (g))))

(define* (whileFalse f #:optional g)
  (do () ((%test (f)) '())
    (when g (g))))

(define (timesRepeat n f)
  (toDo 1 n (lambda (i) (f)))
  n)

(define (toDo start stop f)
  (toByDo start stop 1 f))

(define (toByDo start stop step f)
  (when (zero? step) (%fail step "cannot be a step"))
  (do ((i start (+ i step))) ((if (positive? step) (> i stop) (< i stop)) start)
    (f i)))

(define (to start stop)
  (toBy start stop 1))

(define (toBy start stop step)
  (list->vector (iota (max 0 (+ 1 (// (- stop start) step))) start step)))

(define (size c)
  (cond ((vector? c) (vector-length c))
        ((string? c) (string-length c))
        (else (length (%elements c)))))

(define (isEmpty c)
  (zero? (size c)))

(define (notEmpty c)
  (positive? (size c)))

(define (at c k)
  (cond ((hash-table? c) (cdr (or (hash-get-handle c k) (%fail k "is not a key"))))
        ((vector? c) (vector-ref c (%index c k)))
        (else (string-ref (if (symbol? c) (symbol->string c) c) (%index c k)))))

(define (atIfAbsent c k f)
  (if (if (hash-table? c) (includesKey c k) (<= 1 k (size c))) (at c k) (f)))

(define (atPut c k x)
  (cond ((hash-table? c) (hash-set! c k x))
        ((vector? c) (vector-set! c (%index c k) x))
        (else (%fail c "cannot be changed")))
  x)

(define (put c k x)
  (atPut c k x))

(define (first c)
  (at c 1))

(define (last c)
  (at c (size c)))

(define (indexOf c x)
  (detectIfNone (to 1 (size c)) (lambda (i) (== (at c i) x)) (lambda () 0)))

(define (includes c x)
  (anySatisfy c (lambda (each) (== each x))))

(define (++ c d)
  (%like c (append (%elements c) (%elements d))))

(define (reverse c)
  (%like c (reverse! (%elements c))))

(define (copy x)
  (if (or (vector? x) (string? x) (hash-table? x)) (collect x yourself) x))

(define (copyFromTo c start stop)
  (%like c (map (lambda (i) (at c i)) (%elements (to start stop)))))

(define (asArray c)
  (list->vector (%elements c)))

(define (keys d)
  (list->vector (hash-map->list (lambda (k x) k) d)))

(define (values d)
  (asArray d))

(define (includesKey d k)
  (pair? (hash-get-handle d k)))

(define (removeKey d k)
  (let ((x (at d k)))
    (hash-remove! d k)
    x))

(define (do_ c f)
  (if (vector? c)
      (toDo 1 (size c) (lambda (i) (f (at c i))))
      (for-each f (%elements c)))
  c)

(define (keysAndValuesDo c f)
  (do_ (if (hash-table? c) (keys c) (to 1 (size c))) (lambda (k) (f k (at c k))))
  c)

(define (doWithIndex c f)
  (keysAndValuesDo c (lambda (i x) (f x i))))

(define (collect c f)
  (if (hash-table? c)
      (injectInto (keys c) (dictionary) (lambda (d k) (atPut d k (f (at c k))) d))
      (%like c (map-in-order f (%elements c)))))

(define (select c f)
  (if (hash-table? c)
      (injectInto (keys c) (dictionary) (lambda (d k) (when (%test (f (at c k))) (atPut d k (at c k))) d))
      (%like c (filter (lambda (x) (%test (f x))) (%elements c)))))

(define (reject c f)
  (select c (lambda (x) (not (f x)))))

(define (detectIfNone c f g)
  (let search ((xs (%elements c)))
    (cond ((null? xs) (g))
          ((%test (f (car xs))) (car xs))
          (else (search (cdr xs))))))

(define (detect c f)
  (detectIfNone c f (lambda () (%fail c "has no such element"))))

(define (injectInto c sum f)
  (do_ c (lambda (x) (set! sum (f sum x))))
  sum)

(define (anySatisfy c f)
  (or-map (lambda (x) (%test (f x))) (%elements c)))

(define (allSatisfy c f)
  (and-map (lambda (x) (%test (f x))) (%elements c)))

(define (printString x)
  (cond ((null? x) "nil")
        ((boolean? x) (if x "true" "false"))
        ((number? x) (number->string x))
        ((char? x) (string #\$ x))
        ((string? x) (string-append "'" (string-join (string-split x #\') "''") "'"))
        ((symbol? x)
         (let* ((s (symbol->string x))
                (plain (string-every (char-set-adjoin char-set:letter+digit #\: #\_) s)))
           (string-append "#" (if plain s (printString s)))))
        ((vector? x)
         (string-append "(" (string-join (map printString (vector->list x)) " " 'suffix) ")"))
        ((hash-table? x) "a Dictionary")
        ((procedure? x) "a BlockClosure")
        (else (object->string x))))

(define (asString x)
  (cond ((string? x) x)
        ((symbol? x) (symbol->string x))
        ((char? x) (string x))
        (else (printString x))))

(define (displayString x)
  (asString x))

(define (asSymbol s)
  (string->symbol (asString s)))

(define (asUppercase s)
  (if (char? s) (char-upcase s) (string-upcase (asString s))))

(define (asLowercase s)
  (if (char? s) (char-downcase s) (string-downcase (asString s))))

(define (postln x)
  (set-port-encoding! (current-output-port) "UTF-8")
  (display (asString x))
  (newline)
  (force-output)
  x)

(define (displayNl x)
  (postln x))

(define (printNl x)
  (postln (printString x))
  x)
