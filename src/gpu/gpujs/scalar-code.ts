/** A value known now, or one that the kernel computes. */
export type Scalar = number | boolean | Computed;

/** JavaScript with `$0`, `$1`, … for its operands. */
interface Text {
  readonly template: string;
  readonly operands: readonly Scalar[];
}

/** It never changes once computed. */
class Computed implements Text {
  readonly name: string;
  readonly template: string;
  readonly operands: readonly Scalar[];
  readonly lines: readonly Line[];
  /** The variable of which this is a copy. */
  source: Variable | undefined;
  uses = 0;
  isNamed = false;

  constructor(name: string, { template, operands }: Text, lines: readonly Line[]) {
    this.name = name;
    this.template = template;
    this.operands = operands;
    this.lines = lines;
  }

  toString(): string {
    return this.name;
  }
}

export class Variable {
  readonly name: string;
  readonly writes: Action[] = [];
  isRead = false;

  constructor(name: string) {
    this.name = name;
  }
}

interface Action extends Text {
  readonly lines: readonly Line[];
  readonly target?: Variable;
  /** The bodies of a loop or of an `if`, and of its `else`. */
  readonly blocks?: readonly Line[][];
}
type Line = Computed | Action;

/**
 * Builds the body of a gpu.js kernel from scalar operations. It computes nothing twice, and leaves out whatever no
 * action needs, because gpu.js optimises nothing and takes long over each name.
 */
export class ScalarCode {
  private readonly roots: Action[] = [];
  private readonly written: Variable[] = [];
  private lines: Line[] = [];
  /** For each open block, what it has computed. */
  private readonly scopes = [new Map<string, Computed>()];
  /** What variables are known to hold at this point. */
  private held = new Map<Variable, Scalar>();
  private names = 0;

  /** A value that depends on its operands alone. */
  compute(template: string, ...operands: Scalar[]): Computed {
    const key = `${template}|${operands.join()}`;
    for (const scope of this.scopes) {
      const known = scope.get(key);
      if (known) return known;
    }
    const value = this.append({ template, operands });
    this.scopes[this.scopes.length - 1].set(key, value);
    return value;
  }

  /** The four floats at an index of the heap. */
  texel(index: Scalar): Scalar[] {
    const texel = this.compute('texel($0)', index);
    texel.isNamed = true;
    return [0, 1, 2, 3].map((part) => this.compute(`$0[${part}]`, texel));
  }

  /** A statement that stays, whether or not anything reads from it. */
  act(template: string, operands: readonly Scalar[] = [], blocks: Line[][] = []): void {
    const action = { template, operands, lines: this.lines, blocks };
    this.lines.push(action);
    this.roots.push(action);
  }

  declare(value: Scalar): Variable {
    const variable = new Variable(`v${this.names++}`);
    this.write(variable, value, 'let ');
    return variable;
  }

  write(target: Variable, value: Scalar, keyword = ''): void {
    const action = { template: `${keyword}${target.name} = $0;`, operands: [value], lines: this.lines, target };
    this.lines.push(action);
    target.writes.push(action);
    this.written.push(target);
    this.held.set(target, value);
  }

  read(variable: Variable): Scalar {
    const held = this.held.get(variable);
    if (held !== undefined) return held;
    const copy = this.append({ template: variable.name, operands: [] });
    copy.source = variable;
    copy.isNamed = true;
    this.held.set(variable, copy);
    return copy;
  }

  branch(test: Scalar, yes: () => void, no: () => void = (): void => undefined): void {
    this.act('if ($0)', [test], this.nest([yes, no]));
  }

  /** The body ends it by `break`. */
  loop(body: () => void): void {
    this.held.clear();
    this.act('while (true)', [], this.nest([body]));
  }

  /** Call it once, when the code is complete. */
  print(): string {
    const pending = [...this.roots] as Line[];
    for (const { operands, lines } of pending) {
      for (const operand of operands) {
        if (!(operand instanceof Computed)) continue;
        // A value used once is written in place, unless that would move it into a loop.
        operand.isNamed ||= operand.uses > 0 || operand.lines !== lines;
        if (operand.uses++ > 0) continue;
        pending.push(operand);
        if (operand.source === undefined || operand.source.isRead) continue;
        operand.source.isRead = true;
        pending.push(...operand.source.writes);
      }
    }
    return printLines(this.lines);
  }

  private append(text: Text): Computed {
    const value = new Computed(`t${this.names++}`, text, this.lines);
    this.lines.push(value);
    return value;
  }

  private nest(bodies: readonly (() => void)[]): Line[][] {
    const { lines, held } = this;
    const earlierWrites = this.written.length;
    const blocks = bodies.map((body) => {
      this.lines = [];
      this.held = new Map(held);
      this.scopes.push(new Map());
      body();
      this.scopes.pop();
      return this.lines;
    });
    for (const variable of this.written.slice(earlierWrites)) held.delete(variable);
    this.lines = lines;
    this.held = held;
    return blocks;
  }
}

function printText({ template, operands }: Text): string {
  return template.replace(/\$(\d)/g, (_, index) => {
    const operand = operands[index];
    if (operand instanceof Computed) return operand.isNamed ? operand.name : printText(operand);
    return Number(operand) < 0 ? `(${operand})` : String(operand);
  });
}

function printLines(lines: readonly Line[]): string {
  let text = '';
  for (const line of lines) {
    if (line instanceof Computed) {
      if (line.isNamed && line.uses > 0) text += `const ${line.name} = ${printText(line)};\n`;
    } else if (line.target?.isRead ?? true) {
      const [body, otherwise] = line.blocks?.map(printLines) ?? [];
      text += `${printText(line)}${body === undefined ? '' : ` {\n${body}}`}${otherwise ? ` else {\n${otherwise}}` : ''}\n`;
    }
  }
  return text;
}
