export interface Size {
  width: number;
  height: number;
}

/** One inlet or outlet of a box. The box alone stands for its leftmost. */
export class BoxPort {
  constructor(
    readonly box: number,
    readonly index = 0,
  ) {}

  at(index: number): BoxPort {
    return new BoxPort(this.box, index);
  }
}

const MARGIN = 20;
const GAP = 12;

/** Boxes and cords, as both Max and Pd have them, laid out in columns that cannot overlap. */
export abstract class Graph<Box extends Size> {
  protected readonly boxes: (Box & { x: number; y: number })[] = [];
  protected readonly cords: [from: BoxPort, to: BoxPort][] = [];
  private left = MARGIN;
  private top = MARGIN;

  /** The object box with this text. */
  protected abstract object(text: string): Box;

  /** The room that the boxes take, with a margin. */
  get size(): Size {
    return {
      width: Math.max(0, ...this.boxes.map(({ x, width }) => x + width)) + MARGIN,
      height: Math.max(0, ...this.boxes.map(({ y, height }) => y + height)) + MARGIN,
    };
  }

  place(box: Box | string, x: number, y: number): BoxPort {
    return new BoxPort(this.boxes.push({ ...(typeof box === 'string' ? this.object(box) : box), x, y }) - 1);
  }

  connect(from: BoxPort, ...targets: BoxPort[]): void {
    for (const to of targets) this.cords.push([from, to]);
  }

  /**
   * Joins each item to the next, and returns the new boxes. They form the next column, which starts below the
   * box that feeds it. A string is an object box, and a port belongs to a box that is there already.
   */
  chain(...items: (Box | string | BoxPort)[]): BoxPort[] {
    const feeder = items[0] instanceof BoxPort ? this.boxes[items[0].box] : undefined;
    let y = Math.max(this.top, feeder ? feeder.y + feeder.height + GAP : 0);
    const x = this.left;
    const ports = items.map((item) => {
      if (item instanceof BoxPort) return item;
      const port = this.place(item, x, y);
      const { width, height } = this.boxes[port.box];
      y += height + GAP;
      this.left = Math.max(this.left, x + width + GAP);
      return port;
    });
    ports.slice(1).forEach((port, index) => this.connect(ports[index], port));
    return ports.filter((port) => !items.includes(port));
  }

  /** Starts the columns again from the left, below everything so far and under a heading if there is one. */
  section(heading?: Box): void {
    this.left = MARGIN;
    this.top = this.size.height;
    if (!heading) return;
    this.place(heading, MARGIN, this.top);
    this.top += heading.height + GAP;
  }
}
