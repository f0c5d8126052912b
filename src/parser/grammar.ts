import { CstParser, type CstNode, type IToken } from "./chevrotain.js";
import * as t from "./tokens.js";

/** What the rules below put in a node. After recovery, any child may be missing. */
export interface Children {
  readonly variable?: CstNode[];
  readonly unset?: CstNode[];
  readonly directive?: CstNode[];
  readonly function?: CstNode[];
  readonly Def?: IToken[];
  readonly Stray?: IToken[];
  readonly leftover?: IToken[];
  readonly ExportKeyword?: IToken[];
  readonly UnsetKeyword?: IToken[];
  readonly Keyword?: IToken[];
  readonly Name?: IToken[];
  readonly Flag?: IToken[];
  readonly AssignmentOperator?: IToken[];
  readonly Text?: IToken[];
  readonly Modifier?: IToken[];
  readonly FunctionName?: IToken[];
  readonly FunctionOpen?: IToken[];
  readonly FunctionBody?: IToken[];
  readonly FunctionClose?: IToken[];
}

/** A broken statement is abandoned at the end of its line; no token is ever invented or dropped to mend it. */
export class Grammar extends CstParser {
  constructor() {
    super(t.TOKENS, { recoveryEnabled: true, maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  protected override canTokenTypeBeInsertedInRecovery(): boolean {
    return false;
  }

  protected override canTokenTypeBeDeletedInRecovery(): boolean {
    return false;
  }

  readonly file = this.RULE("file", () => {
    this.MANY(() => {
      this.SUBRULE(this.statement);
      this.CONSUME(t.EndOfLine);
    });
  });

  private readonly alternatives = [
    { ALT: () => this.SUBRULE(this.variable) },
    { ALT: () => this.SUBRULE(this.directive) },
    { ALT: () => this.SUBRULE(this.function) },
    { ALT: () => this.SUBRULE(this.unset) },
    { ALT: () => this.CONSUME(t.Def) },
    { ALT: () => this.CONSUME(t.Stray) },
  ];

  private readonly statement = this.RULE("statement", () => {
    this.OR<unknown>(this.alternatives);
    this.MANY(() => this.CONSUME(t.InLine, { LABEL: "leftover" }));
  });

  /** An assignment, or `export NAME` alone. */
  private readonly variable = this.RULE("variable", () => {
    this.OPTION(() => this.CONSUME(t.ExportKeyword));
    this.CONSUME(t.Name);
    this.OPTION1(() => this.CONSUME(t.Flag));
    this.OPTION2(() => {
      this.CONSUME(t.AssignmentOperator);
      this.CONSUME(t.Text);
    });
  });

  private readonly unset = this.RULE("unset", () => {
    this.CONSUME(t.UnsetKeyword);
    this.CONSUME(t.Name);
    this.OPTION(() => this.CONSUME(t.Flag));
  });

  private readonly directive = this.RULE("directive", () => {
    this.CONSUME(t.Keyword);
    this.CONSUME(t.Text);
  });

  private readonly function = this.RULE("function", () => {
    this.MANY(() => this.CONSUME(t.Modifier));
    this.OPTION(() => this.CONSUME(t.FunctionName));
    this.CONSUME(t.FunctionOpen);
    this.OPTION1(() => this.CONSUME(t.FunctionBody));
    this.CONSUME(t.FunctionClose);
  });
}
