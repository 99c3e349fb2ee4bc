/** A map from the addresses of code. A `Map` with an entry for each instruction of a large object is slow. */
export class AddressMap<T> {
  /** For each address, the position of its item plus one. */
  private readonly slots: Int32Array;
  private readonly items: T[] = [];

  constructor(end: number) {
    this.slots = new Int32Array(end);
  }

  has(address: number): boolean {
    return Boolean(this.slots[address]);
  }

  get(address: number): T | undefined {
    const slot = this.slots[address];
    return slot ? this.items[slot - 1] : undefined;
  }

  set(address: number, item: T): void {
    this.slots[address] = this.items.push(item);
  }

  /** In the order of their addresses. */
  values(): T[] {
    const values: T[] = [];
    for (let address = 0; address < this.slots.length; address++) {
      const item = this.get(address);
      if (item !== undefined) values.push(item);
    }
    return values;
  }
}
