// The run-time for C-Smalltalk in JavaScript. A name that starts with $ is a helper, not a selector.

function $fail(value, complaint) {
  throw new Error(`${printString(value)} ${complaint}`);
}

function $number(x) {
  return typeof x === "number" ? x : $fail(x, "is not a number");
}

function $divisor(x) {
  return $number(x) === 0 ? $fail(x, "cannot be a divisor") : x;
}

function $test(x) {
  return typeof x === "boolean" ? x : $fail(x, "is not a boolean");
}

function $elements(c) {
  if (Array.isArray(c)) return c;
  if (c instanceof Map) return [...c.values()];
  if (typeof c === "symbol") return [...c.description];
  return typeof c === "string" ? [...c] : $fail(c, "is not a collection");
}

function $like(c, elements) {
  return typeof c === "string" || typeof c === "symbol" ? elements.join("") : elements;
}

function $index(elements, i) {
  return Number.isInteger(i) && i >= 1 && i <= elements.length ? i - 1 : $fail(i, "is out of bounds");
}

function add(a, b) {
  return $number(a) + $number(b);
}

function sub(a, b) {
  return $number(a) - $number(b);
}

function mul(a, b) {
  return $number(a) * $number(b);
}

function div(a, b) {
  return $number(a) / $divisor(b);
}

function floorDiv(a, b) {
  return Math.floor(div(a, b));
}

function mod(a, b) {
  const left = $number(a) % $divisor(b);
  return left !== 0 && left < 0 !== b < 0 ? left + b : left;
}

function pow(a, b) {
  return $number(a) ** $number(b);
}

function lt(a, b) {
  return $number(a) < $number(b);
}

function gt(a, b) {
  return $number(a) > $number(b);
}

function le(a, b) {
  return $number(a) <= $number(b);
}

function ge(a, b) {
  return $number(a) >= $number(b);
}

function max(a, b) {
  return gt(a, b) ? a : b;
}

function min(a, b) {
  return lt(a, b) ? a : b;
}

function betweenAnd(x, low, high) {
  return ge(x, low) && le(x, high);
}

function negated(x) {
  return -$number(x);
}

function abs(x) {
  return Math.abs($number(x));
}

function squared(x) {
  return mul(x, x);
}

function sqrt(x) {
  return Math.sqrt($number(x));
}

function sin(x) {
  return Math.sin($number(x));
}

function cos(x) {
  return Math.cos($number(x));
}

function exp(x) {
  return Math.exp($number(x));
}

function ln(x) {
  return Math.log($number(x));
}

function floor(x) {
  return Math.floor($number(x));
}

function ceiling(x) {
  return Math.ceil($number(x));
}

function truncated(x) {
  return Math.trunc($number(x));
}

function rounded(x) {
  return Math.sign(x) * Math.round(abs(x));
}

function asFloat(x) {
  return $number(x);
}

function even(x) {
  return mod(x, 2) === 0;
}

function odd(x) {
  return !even(x);
}

function eq(a, b) {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((x, i) => eq(x, b[i]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([k, x]) => b.has(k) && eq(x, b.get(k)));
  }
  return a === b;
}

function ne(a, b) {
  return !eq(a, b);
}

function same(a, b) {
  return a === b;
}

function notSame(a, b) {
  return a !== b;
}

function yourself(x) {
  return x;
}

function not(a) {
  return !$test(a);
}

function and(a, f) {
  return $test(a) && f();
}

function or(a, f) {
  return $test(a) || f();
}

function both(a, b) {
  return $test(a) && b;
}

function either(a, b) {
  return $test(a) || b;
}

function ifTrue(a, f) {
  return $test(a) ? f() : null;
}

function ifFalse(a, f) {
  return $test(a) ? null : f();
}

function ifTrueIfFalse(a, f, g) {
  return $test(a) ? f() : g();
}

function ifFalseIfTrue(a, f, g) {
  return $test(a) ? g() : f();
}

function isNil(x) {
  return x === null;
}

function notNil(x) {
  return x !== null;
}

function ifNil(x, f) {
  return x === null ? f() : x;
}

function ifNotNil(x, f) {
  return x === null ? null : f(x);
}

function ifNilIfNotNil(x, f, g) {
  return x === null ? f() : g(x);
}

function value(f, ...xs) {
  return valueWithArguments(f, xs);
}

function valueWithArguments(f, xs) {
  return f.length === xs.length ? f(...xs) : $fail(f, `cannot take ${xs.length} arguments`);
}

function whileTrue(f, g) {
  while ($test(f())) g?.();
  return null;
}

function whileFalse(f, g) {
  while (!$test(f())) g?.();
  return null;
}

function timesRepeat(n, f) {
  toDo(1, n, () => f());
  return n;
}

function toDo(start, stop, f) {
  return toByDo(start, stop, 1, f);
}

function toByDo(start, stop, step, f) {
  for (let i = start; $divisor(step) > 0 ? le(i, stop) : ge(i, stop); i += step) f(i);
  return start;
}

function to(start, stop) {
  return toBy(start, stop, 1);
}

function toBy(start, stop, step) {
  const elements = [];
  toByDo(start, stop, step, (i) => elements.push(i));
  return elements;
}

function size(c) {
  return c instanceof Map ? c.size : $elements(c).length;
}

function isEmpty(c) {
  return size(c) === 0;
}

function notEmpty(c) {
  return size(c) !== 0;
}

function at(c, k) {
  if (c instanceof Map) return c.has(k) ? c.get(k) : $fail(k, "is not a key");
  const elements = $elements(c);
  return elements[$index(elements, k)];
}

function atIfAbsent(c, k, f) {
  return (c instanceof Map ? c.has(k) : betweenAnd(k, 1, size(c))) ? at(c, k) : f();
}

function atPut(c, k, x) {
  if (c instanceof Map) c.set(k, x);
  else if (Array.isArray(c)) c[$index(c, k)] = x;
  else $fail(c, "cannot be changed");
  return x;
}

function put(c, k, x) {
  return atPut(c, k, x);
}

function first(c) {
  return at(c, 1);
}

function last(c) {
  return at(c, size(c));
}

function indexOf(c, x) {
  return $elements(c).findIndex((each) => eq(each, x)) + 1;
}

function includes(c, x) {
  return indexOf(c, x) > 0;
}

function concat(c, d) {
  return $like(c, [...$elements(c), ...$elements(d)]);
}

function reverse(c) {
  return $like(c, asArray(c).reverse());
}

function copy(x) {
  return x instanceof Map ? new Map(x) : Array.isArray(x) ? [...x] : x;
}

function copyFromTo(c, start, stop) {
  const elements = $elements(c);
  return $like(c, to(start, stop).map((i) => at(elements, i)));
}

function asArray(c) {
  return [...$elements(c)];
}

function keys(d) {
  return [...d.keys()];
}

function values(d) {
  return [...d.values()];
}

function includesKey(d, k) {
  return d.has(k);
}

function removeKey(d, k) {
  const x = at(d, k);
  d.delete(k);
  return x;
}

function do_(c, f) {
  for (const x of $elements(c)) f(x);
  return c;
}

function keysAndValuesDo(c, f) {
  if (c instanceof Map) c.forEach((x, k) => f(k, x));
  else $elements(c).forEach((x, i) => f(i + 1, x));
  return c;
}

function doWithIndex(c, f) {
  return keysAndValuesDo(c, (i, x) => f(x, i));
}

function collect(c, f) {
  if (c instanceof Map) return new Map([...c].map(([k, x]) => [k, f(x)]));
  return $like(c, $elements(c).map((x) => f(x)));
}

function select(c, f) {
  if (c instanceof Map) return new Map([...c].filter(([, x]) => $test(f(x))));
  return $like(c, $elements(c).filter((x) => $test(f(x))));
}

function reject(c, f) {
  return select(c, (x) => !$test(f(x)));
}

function detectIfNone(c, f, g) {
  for (const x of $elements(c)) if ($test(f(x))) return x;
  return g();
}

function detect(c, f) {
  return detectIfNone(c, f, () => $fail(c, "has no such element"));
}

function injectInto(c, start, f) {
  return $elements(c).reduce((sum, x) => f(sum, x), start);
}

function anySatisfy(c, f) {
  return $elements(c).some((x) => $test(f(x)));
}

function allSatisfy(c, f) {
  return $elements(c).every((x) => $test(f(x)));
}

function printString(x) {
  if (x === null) return "nil";
  if (typeof x === "string") return `'${x.replaceAll("'", "''")}'`;
  if (typeof x === "symbol") {
    return `#${/^[a-z][\w:]*$/i.test(x.description) ? x.description : printString(x.description)}`;
  }
  if (typeof x === "function") return "a BlockClosure";
  if (x instanceof Map) return "a Dictionary";
  return Array.isArray(x) ? `(${x.map((each) => `${printString(each)} `).join("")})` : String(x);
}

function asString(x) {
  return typeof x === "string" ? x : typeof x === "symbol" ? x.description : printString(x);
}

function displayString(x) {
  return asString(x);
}

function asSymbol(s) {
  return Symbol.for(asString(s));
}

function asUppercase(s) {
  return asString(s).toUpperCase();
}

function asLowercase(s) {
  return asString(s).toLowerCase();
}

function $writeLine(text) {
  if (typeof require !== "function") return console.log(text);
  // On a pipe, node's console would hold lines back until the program has ended.
  let bytes = Buffer.from(`${text}\n`);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(require("fs").writeSync(1, bytes));
    } catch (error) {
      if (error.code === "EPIPE") process.exit(0);
      if (error.code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function postln(x) {
  $writeLine(asString(x));
  return x;
}

function displayNl(x) {
  return postln(x);
}

function printNl(x) {
  postln(printString(x));
  return x;
}
