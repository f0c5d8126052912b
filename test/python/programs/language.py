# Each program starts at a line like the next one, and must print the same here as in CPython.
### closures and scopes
def counter():
    n = 0
    def step(by=1):
        nonlocal n
        n += by
        return n
    return step
a, b = counter(), counter()
print(a(), a(5), b(), [f() for f in [lambda: i for i in range(3)]], [f() for f in [lambda i=i: i for i in range(3)]])
x = 1
def change():
    global x
    x += 1
change()
class C:
    x = x + 10
    y = [x for _ in range(2)]
    def m(self):
        return x
print(x, C.x, C.y, C().m(), [(z := i * 2) for i in range(3)], z)
### an unbound local
def f():
    print(v)
    v = 1
f()
### arguments
def f(a, b=2, /, c=3, *rest, k, l=5, **more):
    return a, b, c, rest, k, l, more
print(f(1, k=4), f(1, 2, 3, 4, 5, k=6, a=7), f(*"ab", **{"k": 1, "c": None}))
def g(a, b, c=1): pass
for call in (lambda: g(), lambda: g(1), lambda: g(1, 2, 3, 4), lambda: g(1, a=2), lambda: g(1, 2, z=3), lambda: f(1)):
    try:
        call()
    except TypeError as error:
        print(error)
def shared(items=[]):
    items.append(1)
    return items
print(shared(), shared())
### assignment
a, (b, *c), d = 1, "xyz", 2
e = f = []
e += [1]
t = (1,)
u = t
t += (2,)
l = list(range(10))
l[1:3] = "abc"
del l[::3], l[0]
l[::2] = [0] * len(l[::2])
a, b = b, a
print(a, b, c, d, f, t, u, l)
for bad in ("a, b = 1", "a, b = 1, 2, 3", "a, b, c = 1, 2", "a, *b, c = [1]", "t[0] = 1", "del missing"):
    try:
        exec(bad)
    except Exception as error:
        print(repr(error))
### loops
for i in range(5):
    if i == 1:
        continue
    if i == 3:
        break
else:
    print("never")
while i:
    i -= 1
else:
    print("done", i)
it = iter("abcd")
for c in it:
    break
print(list(it))
table = {1: 2}
for key in table:
    table[key + 1] = 0
### exceptions
def attempt(action):
    try:
        try:
            return action()
        except (KeyError, IndexError) as error:
            print("lookup", repr(error), error)
            raise ValueError("wrapped") from error
        except ZeroDivisionError:
            raise
        finally:
            print("finally")
    except Exception as error:
        return type(error).__name__, error.args, repr(error.__cause__)
for action in (lambda: 1, lambda: {}["k"], lambda: [][0], lambda: 1 // 0):
    print(attempt(action))
def override():
    for i in range(2):
        try:
            raise KeyError
        finally:
            continue
    try:
        return 1
    finally:
        return 2
class Custom(Exception):
    def __init__(self, a, b):
        super().__init__("%s/%s" % (a, b))
        self.a = a
print(override(), Custom(1, 2), repr(Custom(1, 2)), OSError(2, "gone", "f"), OSError(2, "gone").errno)
assert 1 > 2, "message"
### with
class Manager:
    def __init__(self, name, swallow=False):
        self.name, self.swallow = name, swallow
    def __enter__(self):
        print("enter", self.name)
        return self.name
    def __exit__(self, kind, error, trace):
        print("exit", self.name, kind, error)
        return self.swallow
with Manager("a", True) as a, Manager("b") as b:
    raise KeyError(a + b)
def early():
    with Manager("c"):
        return 1
print(early())
### generators
def echo():
    try:
        received = yield 1
        while received:
            received = yield received * 2
        result = yield from inner()
        yield result
    except KeyError:
        yield "caught"
    finally:
        print("closed")
def inner():
    yield "i"
    return "r"
g = echo()
print(next(g), g.send(4), list(g), next(g, "end"))
g = echo()
next(g)
print(g.throw(KeyError()))
g.close()
lazy = (print("made", i) or i for i in range(3) for _ in "a" if i)
print("before", next(lazy), any(lazy))
### classes
class Base:
    count = 0
    def __init__(self, name):
        self.name = name
        self.__hidden = 1
        Base.count += 1
    def who(self):
        return ["Base"]
    @property
    def loud(self):
        return self.name.upper()
    @loud.setter
    def loud(self, value):
        self.name = value.lower()
    @classmethod
    def make(cls):
        return cls(cls.__name__)
    @staticmethod
    def plain(x):
        return x
class Left(Base):
    def who(self):
        return ["Left"] + super().who()
class Right(Base):
    def who(self):
        return ["Right"] + super(Right, self).who()
class Both(Left, Right):
    other = property(lambda self: Base.absent)
    def __getattr__(self, name):
        return "made " + name
both = Both.make()
both.loud = "QUIET"
print(both.who(), both.loud, both.plain(1), both.other, vars(both), Base.count, Both.__mro__, isinstance(both, (int, Right)))
print(hasattr(Left("x"), "other"), getattr(Base, "nothing", None), type(both).__name__, issubclass(Both, Base))
Left("x").other
### special methods
class V:
    def __init__(self, n): self.n = n
    def __repr__(self): return "V(%r)" % self.n
    def __eq__(self, other): return isinstance(other, V) and self.n == other.n
    def __lt__(self, other): return self.n < other.n
    def __hash__(self): return hash(self.n)
    def __add__(self, other): return V(self.n + other)
    def __radd__(self, other): return V(other + self.n)
    def __neg__(self): return V(-self.n)
    def __len__(self): return self.n
    def __call__(self, *args): return args
    def __format__(self, spec): return spec
    def __getitem__(self, i):
        if i >= self.n:
            raise IndexError
        return i
print(V(1) + 2, 2 + V(1), -V(1), V(1) != V(1), V(2) > V(1), sorted([V(2), V(1)]), {V(1): 1, V(1): 2}, bool(V(0)))
print(list(V(3)), 2 in V(3), V(0)(1), f"{V(1):abc}", max(V(1), V(3)), V(1) in [V(1)])
V(1) * 2
### classes derived from built-in types
class Words(list):
    def __init__(self, text):
        list.__init__(self, text.split())
    def __str__(self):
        return "+".join(self)
class Upper(str):
    def __new__(cls, text):
        return str.__new__(cls, text.upper())
class Table(dict):
    def __missing__(self, key):
        return key * 2
class Count(int):
    pass
w = Words("a b")
w += ["c"]
w.append("d")
print(w, repr(w), w[1:], w == list("abcd"), "a" in w, [0] + w, type(w).__name__, isinstance(w, list))
print(Upper("ab") + "c", "x" + Upper("y"), {"AB": 1}[Upper("ab")], Upper("a").lower(), "%s" % Upper("q"), "A" == Upper("a"))
print(Table(a=1)["zz"], Table(a=1), dict(Table(a=1)), Count(3) + 1, "abcd"[Count(1)], bool(Count(0)), 2 < Count(3))
### metaclasses, descriptors and decorators
class Registry(type):
    names = []
    def __init__(cls, name, bases, members):
        super().__init__(name, bases, members)
        Registry.names.append(name)
    def __iter__(cls):
        return iter(cls.names)
class Field:
    def __set_name__(self, owner, name): self.name = "_" + name
    def __get__(self, instance, owner): return getattr(instance, self.name, 0)
    def __set__(self, instance, value): setattr(instance, self.name, value * 2)
class A(metaclass=Registry):
    size = Field()
    def __init_subclass__(cls): cls.child = True
def twice(function):
    return lambda *args: function(function(*args))
class B(A):
    @staticmethod
    @twice
    def grow(n): return n + 1
b = B()
b.size = 2
print(list(B), b.size, B.child, B.grow(1), type(B), type("D", (), {"a": 1})().a)
### match
def kind(value):
    match value:
        case 1 | None: return "small"
        case [a, *rest] if a: return a, rest
        case {"k": str(text), **rest}: return text, rest
        case Exception(args=(only,)): return only
        case _: return "other"
print([kind(v) for v in (1, None, (1, 2), [0], {"k": "t", 1: 2}, KeyError(3), "s")])
### reflection
def f(a):
    b = 2
    return locals(), eval("[a + b]"), "%(a)s" % locals(), globals()["f"].__name__
space = {"n": 2}
exec("def g(): return n * 2\nm = g()", space)
print(f(1), space["m"], eval("a + b", {"a": 1}, {"b": 2}), "f" in globals(), __import__("os.path").__name__)
### literals
print(1.0, 1e3, 1_000, 0x1e5, 0o17, 0b11, .5, 5., "é", 2.0, ..., "...", b"\xff\n", r"\n", "a" "b", 10**20, 1e22, f"{2.0}{'é'}{3.0}")
print(f"""
{1.0} {1}
  {2} {2.0} {"a"!r:>{2 + 3}} {{}} {1 + 1 = }""", "😀", 4.0, 4)
### the standard library's classes
import collections, contextlib, copy, dataclasses, enum, functools, typing
class Colour(enum.Enum):
    RED = enum.auto()
    BLUE = "b"
    def loud(self): return self.name + "!"
@dataclasses.dataclass(order=True)
class Item:
    name: str
    tags: list = dataclasses.field(default_factory=list)
    size: int = 1
class Pair(typing.NamedTuple):
    a: int
    b: typing.Optional[int] = 2
@contextlib.contextmanager
def noted(name):
    try:
        yield name
    finally:
        print("left", name)
@functools.lru_cache(maxsize=None)
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)
@functools.total_ordering
class N:
    def __init__(self, n): self.n = n
    def __eq__(self, other): return self.n == other.n
    def __lt__(self, other): return self.n < other.n
print(list(Colour), Colour("b"), Colour["RED"].loud(), Colour.RED is Colour(1), Item("a"), Item("a") < Item("b"), Pair(1), fib(90))
print(N(1) <= N(1), N(1) > N(1), N(2) >= N(1), N(1) > N(2), fib.__name__)
with noted("a") as name, contextlib.suppress(KeyError):
    raise KeyError(name)
original = {"a": [Item("x", [1])], "b": collections.defaultdict(list)}
deep, shallow = copy.deepcopy(original), copy.copy(original)
original["a"][0].tags.append(2)
deep["b"][1].append(2)
print(deep, shallow)
with noted("b"):
    raise KeyError("through")
### syntax trees
import ast
class Names(ast.NodeVisitor):
    def visit_Constant(self, node): print(node.value)
    def visit_BinOp(self, node):
        print(isinstance(node.op, ast.BitOr))
        self.generic_visit(node)
class Shout(ast.NodeTransformer):
    def visit_Constant(self, node): return ast.Constant(node.value.upper())
Names().visit(Shout().visit(ast.parse('"a" & ("b" | "c")')))
print(ast.literal_eval("{'a': [1, -2.0, (None,)]}"))
try:
    ast.parse('"a" & | "b"')
except SyntaxError:
    print("refused")
