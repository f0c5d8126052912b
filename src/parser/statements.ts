// Turns the concrete syntax tree into statements. Only this step deals with missing children.
import type { CstNode, IToken } from "./chevrotain.js";
import { intern } from "../common/intern.js";
import { words } from "../common/words.js";
import type { AddTask, DirectiveKeyword, Operator, Range, Statement } from "./ast.js";
import { badQuoting, commentInside, Fault, missingOperator, strayLine } from "./faults.js";
import type { Children } from "./grammar.js";
import { joinContinuations, trimLineEnds, type LineIndex } from "./lines.js";

const CHECKSUM_FLAG = /(?:^|\.)(?:md5|sha1|sha256|sha384|sha512)sum$/;
const CONFIGURATION_KEYWORDS = new Set(["include", "include_all", "require", "addpylib", "addfragments"]);
const ARGUMENT_COUNTS: Partial<Record<string, number>> = { addpylib: 2, addfragments: 3 };

function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}

function addTask(range: Range, argument: string): AddTask {
  const lists = { tasks: [] as string[], after: [] as string[], before: [] as string[] };
  let list = lists.tasks;
  for (const word of words(argument)) {
    if (word === "after" || word === "before") list = lists[word];
    else list.push(intern(word));
  }
  return { kind: "addtask", range, ...lists };
}

export class StatementBuilder {
  constructor(
    private readonly lines: LineIndex,
    /** A `.conf` file takes no functions, tasks or classes. */
    private readonly isConfiguration: boolean,
  ) {}

  build(node: CstNode): Statement | Fault {
    const { variable, directive, function: block, unset, Def, Stray, leftover } = node.children as Children;
    if (variable) return this.variable(variable[0]!.children, leftover?.[0]);
    if (directive) return this.directive(directive[0]!.children);
    if (block) return this.function(block[0]!.children);
    if (unset) return this.unset(unset[0]!.children, leftover?.[0]);
    if (Def) return this.definition(Def[0]!);
    return strayLine(Stray![0]!.startOffset, Stray![0]!.image);
  }

  private span(first: IToken, last: IToken): Range {
    return this.lines.range(first.startOffset, endOf(last));
  }

  private outOfPlace(token: IToken, what: string): Fault {
    const hint = what === "inherit" ? 'write INHERIT += "class"' : "move it to a class or a recipe";
    return new Fault(token.startOffset, `${what} cannot stand in a .conf file`, hint);
  }

  private commentInside(text: IToken): Fault | undefined {
    return this.isConfiguration ? undefined : commentInside(text.startOffset, text.image);
  }

  private variable(children: Children, leftover: IToken | undefined): Statement | Fault {
    const { ExportKeyword, Name, Flag, AssignmentOperator, Text } = children;
    const first = (ExportKeyword ?? Name)![0]!;
    if (!Name) return new Fault(first.startOffset, "export needs a variable's name", "write export NAME");
    const name = intern(joinContinuations(Name[0]!.image));
    if (!AssignmentOperator) {
      if (ExportKeyword && !Flag && !leftover) return { kind: "export", range: this.span(first, Name[0]!), name };
      const offset = leftover?.startOffset ?? first.startOffset;
      return missingOperator(offset, name, this.lines.text.slice(offset, this.lines.text.indexOf("\n", offset)));
    }
    const operator = AssignmentOperator[0]!;
    const text = Text?.[0];
    if (!text) return new Fault(endOf(operator), `${name} has no value`, 'write "" for an empty one');

    const flag = Flag && intern(Flag[0]!.image.slice(1, -1));
    const written = joinContinuations(text.image).trimEnd();
    const quoted = !(flag !== undefined && CHECKSUM_FLAG.test(flag) && /^[0-9a-f]+$/i.test(written));
    const fault = quoted ? (this.commentInside(text) ?? badQuoting(text.startOffset, written)) : undefined;
    if (fault) return fault;
    return {
      kind: "assignment",
      range: this.span(first, text),
      name,
      flag,
      operator: operator.image as Operator,
      value: quoted ? written.slice(1, -1) : written,
      valueRange: quoted
        ? this.lines.range(text.startOffset + 1, text.startOffset + text.image.lastIndexOf(written[0]!))
        : this.span(text, text),
      quoted,
      exported: ExportKeyword !== undefined,
    };
  }

  private unset({ UnsetKeyword, Name, Flag }: Children, leftover: IToken | undefined): Statement | Fault {
    const keyword = UnsetKeyword![0]!;
    if (!Name || leftover) {
      const offset = (leftover ?? keyword).startOffset;
      return new Fault(offset, "unset takes one variable or flag", "write unset NAME or unset NAME[flag]");
    }
    const range = this.span(keyword, (Flag ?? Name)[0]!);
    return { kind: "unset", range, name: joinContinuations(Name[0]!.image), flag: Flag?.[0]!.image.slice(1, -1) };
  }

  private directive({ Keyword, Text }: Children): Statement | Fault {
    const first = Keyword![0]!;
    const keyword = first.image;
    if (this.isConfiguration && !CONFIGURATION_KEYWORDS.has(keyword)) return this.outOfPlace(first, keyword);
    const text = Text?.[0];
    let argument = joinContinuations(text?.image ?? "").trimEnd();
    if (keyword === "addtask" || keyword === "deltask") argument = argument.split("#")[0]!.trimEnd();
    if (!text || words(argument).length < (ARGUMENT_COUNTS[keyword] ?? 1)) {
      return new Fault(first.startOffset, `${keyword} lacks an argument`, "add it on the same line");
    }
    const range = this.span(first, text);
    if (keyword === "addtask") return this.commentInside(text) ?? addTask(range, argument);
    return this.commentInside(text) ?? { kind: "directive", range, keyword: keyword as DirectiveKeyword, argument };
  }

  private function({ Modifier, FunctionName, FunctionOpen, FunctionBody, FunctionClose }: Children): Statement | Fault {
    const first = (Modifier ?? FunctionName ?? FunctionOpen)![0]!;
    if (this.isConfiguration) return this.outOfPlace(first, "a function");
    const written = FunctionName?.[0]!.image;
    if (!FunctionClose) {
      const message = `${written ?? "this function"} is never closed`;
      return new Fault(first.startOffset, message, "end it with a } alone at the very start of a line");
    }
    const name = written === "__anonymous" ? undefined : written && intern(written);
    const has = (word: string): boolean => Modifier?.some(({ image }) => image.startsWith(word)) ?? false;
    return {
      kind: "function",
      range: this.span(first, FunctionClose[0]!),
      name,
      python: name === undefined || has("python"),
      fakeroot: has("fakeroot"),
      body: trimLineEnds(FunctionBody?.[0]!.image ?? ""),
    };
  }

  private definition(token: IToken): Statement | Fault {
    if (this.isConfiguration) return this.outOfPlace(token, "a function");
    const name = /\w+/.exec(token.image.slice("def".length))![0];
    return { kind: "def", range: this.span(token, token), name, source: trimLineEnds(`${token.image}\n`) };
  }
}
