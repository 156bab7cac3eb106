import type { Expression, Node, ObjectBindingPattern } from 'typescript';

/** TypeScript's spellings of what AssemblyScript has under other names. */
function respelled(source: string): string {
  return source.replace(/\breadonly i32\[\]/g, 'StaticArray<i32>').replace(/\bArray</g, 'ObjectArray<');
}

/**
 * Rewrites what portable code may use and AssemblyScript lacks: tables, arrays of objects, and taking the fields of an
 * object in a declaration or a parameter. Every line keeps its number.
 */
export async function withoutSugar(original: string): Promise<string> {
  const source = respelled(original);
  if (!/(const|let) \{|\}: [A-Z]/.test(source)) return source;
  const { default: ts } = await import('typescript');
  const edits: [start: number, end: number, text: string][] = [];
  const replace = (node: Node, text: string): void =>
    void edits.push([node.getStart(), node.getEnd(), text + node.getText().replace(/[^\n]/g, '')]);
  const fieldsOf = ({ elements }: ObjectBindingPattern, object: string): string =>
    elements.map(({ name, propertyName = name }) => `${name.getText()} = ${object}.${propertyName.getText()}`).join();
  const isName = (node: Expression): boolean => ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
  const visit = (node: Node): void => {
    const object = `$${node.getStart()}`;
    if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name) && node.initializer) {
      const value = node.initializer.getText().replaceAll('\n', ' ');
      if (isName(node.initializer)) replace(node, fieldsOf(node.name, value));
      else replace(node, `${object} = ${value}, ${fieldsOf(node.name, object)}`);
    } else if (ts.isParameter(node) && ts.isObjectBindingPattern(node.name) && 'body' in node.parent) {
      const start = (node.parent.body as Node).getStart() + 1;
      replace(node.name, object);
      edits.push([start, start, `let ${fieldsOf(node.name, object)};`]);
    } else ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('portable.ts', source, ts.ScriptTarget.Latest, true));
  edits.sort(([a], [b]) => b - a);
  return edits.reduce((text, [start, end, inserted]) => text.slice(0, start) + inserted + text.slice(end), source);
}
