import { holds, type Strip } from "../parallel/strips.js";

type Use = Strip & { released: Promise<void> };

/** Hands out the staging memory in a ring, to copies that the writer reads while the run steps on. */
export class Staging {
  private next = 0;
  /** Oldest first, which is the order in which they are released. */
  private readonly uses: Use[] = [];

  constructor(readonly bytes: number) {}

  /** Whether `take` would not have to wait. */
  hasRoom(bytes: number): boolean {
    return this.inTheWay(this.placeFor(bytes)) === undefined;
  }

  async take(bytes: number): Promise<Strip> {
    const place = this.placeFor(bytes);
    await this.inTheWay(place)?.released;
    this.next = place.to;
    return place;
  }

  holdUntil(place: Strip, released: Promise<void>): void {
    const use = { ...place, released };
    this.uses.push(use);
    // After a failure it stays, so that the next in its way learns of that.
    released.then(
      () => this.uses.splice(this.uses.indexOf(use), 1),
      () => {},
    );
  }

  private placeFor(bytes: number): Strip {
    const from = this.next + bytes <= this.bytes ? this.next : 0;
    return { from, to: from + bytes };
  }

  private inTheWay(place: Strip): Use | undefined {
    return this.uses.findLast((use) => holds(use, place.from) || holds(place, use.from));
  }
}
