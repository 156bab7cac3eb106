import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Identifier, NamedDeclaration, Node } from 'typescript';

/** The properties of JavaScript's own that portable code may use. */
const BUILT_IN = ['length', ...Object.getOwnPropertyNames(Math)];

/**
 * The members of portable classes that only portable code names. The one object that it gets from outside is its machine,
 * so the bundler may shorten these. A name is left out if any other file in the folders has it as a property, or as a string.
 */
export async function portableNames(folders: string[]): Promise<string[]> {
  const { default: ts } = await import('typescript');
  const isMember = (node: Node): boolean =>
    ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);
  const isProperty = (name: Identifier): boolean => {
    const { parent } = name;
    if (ts.isBindingElement(parent)) return (parent.propertyName ?? parent.name) === name;
    const isDeclared = isMember(parent) || ts.isTypeElement(parent) || ts.isObjectLiteralElement(parent);
    return (parent as NamedDeclaration).name === name && (isDeclared || ts.isPropertyAccessExpression(parent));
  };
  const members = new Set<string>();
  const kept = new Set(BUILT_IN);
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
  for (const path of paths.filter((each) => each.endsWith('.ts'))) {
    const isPortable = path.split(sep).includes('portable');
    const visit = (node: Node): void => {
      if (ts.isStringLiteralLike(node)) kept.add(node.text);
      else if (ts.isIdentifier(node) && isProperty(node)) {
        if (!isPortable) kept.add(node.text);
        else if (isMember(node.parent)) members.add(node.text);
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));
  }
  return [...members].filter((name) => !kept.has(name));
}
