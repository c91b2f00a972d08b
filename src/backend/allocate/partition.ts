/** Disjoint sets of variables, each known by one of its members. */
export class Partition {
  private readonly parents: number[] = [];

  readonly find = (variable: number): number => {
    const { parents } = this;
    if (variable >= parents.length) return variable;
    while (parents[variable] !== variable) variable = parents[variable] = parents[parents[variable]];
    return variable;
  };

  /** Both must be what `find` gives. */
  absorb(survivor: number, absorbed: number): void {
    const { parents } = this;
    while (parents.length <= Math.max(survivor, absorbed)) parents.push(parents.length);
    parents[absorbed] = survivor;
  }
}
