import type { Node } from 'typescript';

/**
 * Makes each division of portable code a real one, as it is in JavaScript, unless it is written `(a / b) | 0`.
 * AssemblyScript would silently drop the remainder wherever both sides are integers.
 */
export async function withRealDivisions(source: string): Promise<string> {
  if (!/ \/=?\s/.test(source)) return source;
  const { default: ts } = await import('typescript');
  const insertions: [at: number, text: string][] = [];
  const makeReal = (node: Node): void => void insertions.push([node.getStart(), 'f64('], [node.getEnd(), ')']);
  const isTruncated = ({ parent: { parent } }: Node): boolean =>
    ts.isBinaryExpression(parent) &&
    parent.operatorToken.kind === ts.SyntaxKind.BarToken &&
    ts.isParenthesizedExpression(parent.left) &&
    parent.right.getText() === '0';
  const visit = (node: Node): void => {
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (kind === ts.SyntaxKind.SlashToken && !isTruncated(node)) [node.left, node.right].forEach(makeReal);
      // This fails to compile if the left side is an integer.
      if (kind === ts.SyntaxKind.SlashEqualsToken) makeReal(node.right);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('portable.ts', source, ts.ScriptTarget.Latest, true));
  insertions.sort(([a], [b]) => b - a);
  return insertions.reduce((text, [at, inserted]) => text.slice(0, at) + inserted + text.slice(at), source);
}
