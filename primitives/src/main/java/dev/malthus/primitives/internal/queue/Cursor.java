package dev.malthus.primitives.internal.queue;

import org.jspecify.annotations.Nullable;

/** A place in a queue that stays meaningful while elements come and go. */
final class Cursor {
  private final Slots slots;
  Segment segment;

  /** From -1, which is before the segment's first slot. */
  int offset = -1;

  /** Starts before the first element. */
  Cursor(Slots slots) {
    this.slots = slots;
    this.segment = slots.first;
  }

  long position() {
    return segment.base + offset;
  }

  void moveTo(Segment newSegment, int newOffset) {
    segment = newSegment;
    offset = newOffset;
  }

  /**
   * Moves to the next slot whose element has not gone, and returns its content. At the tail it
   * returns null, and stays where it was.
   */
  @Nullable Object advance() {
    int next = offset + 1;
    for (Segment at = segment; at != null; at = slots.after(at)) {
      for (; next < Segment.LENGTH; next++) {
        Object content = at.get(next);
        if (content == null || content == Segment.END) {
          return null;
        } else if (!Segment.isGone(content)) {
          moveTo(at, next);
          return content;
        }
      }
      next = 0;
    }
    return null;
  }
}
