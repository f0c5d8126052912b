// Each of these attaches its methods to the built-in classes. The tables themselves are built on first use.
import "./bytes.js";
import "./callables.js";
import "./dict.js";
import "./exception.js";
import "./number.js";
import "./object.js";
import "./sequences.js";
import "./set.js";
import "./str.js";
