package dev.malthus.primitives.internal.queue;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A run of consecutive slots of a queue. No slot is ever used twice. */
@SuppressWarnings("serial") // It is never serialized.
final class Segment extends AtomicReferenceArray<@Nullable Object> {
  /*
   * From      To        By
   * null      element   a producer (CAS), and only if every earlier slot has been filled
   * null      END       whoever completes adding (CAS), on the same condition; it stays for good
   * element   TAKEN     a consumer (CAS), and only if every earlier slot is TAKEN or a HOLE
   * element   HELD      the owner of the HeadLock, on the same condition
   * HELD      element   that owner, which leaves the element in the queue
   * HELD      TAKEN     that owner, which removes it
   * element   HOLE      that owner, while an earlier slot is HELD
   */
  static final Object TAKEN = new Object();
  static final Object HELD = new Object();
  static final Object HOLE = new Object();
  static final Object END = new Object();

  /** One bit of {@link #holes} for each slot. */
  static final int LENGTH = Long.SIZE;

  /** The position of the first slot, among all that the queue has ever had. */
  final long base;

  /** See {@link Slots#after} for where it points once this segment has left the queue. */
  volatile @Nullable Segment next;

  // The rest is published by a later write to a slot or a link.

  /** Null in the first segment. */
  @Nullable Segment previous;

  /** The slots whose elements were removed from the middle of the queue. */
  long holes;

  /** How many holes all earlier positions have. It is set as this becomes the first segment. */
  long holesBefore;

  Segment(long base, @Nullable Segment previous) {
    super(LENGTH);
    this.base = base;
    this.previous = previous;
  }

  /** Whether a slot has ever had an element. */
  static boolean isFilled(@Nullable Object content) {
    return content != null && content != END;
  }

  static boolean isGone(@Nullable Object content) {
    return content == TAKEN || content == HOLE;
  }

  // Each search starts from a hint, which may be any offset: the slot before it shows whether all
  // earlier ones can be skipped. It returns LENGTH if the slot is in no part of this segment.

  /** Returns the offset of the first slot that has not been filled. */
  int tail(int hint) {
    int offset = hint > 0 && isFilled(get(hint - 1)) ? hint : 0;
    while (offset < LENGTH && isFilled(get(offset))) {
      offset++;
    }
    return offset;
  }

  /**
   * Returns the offset of the first slot whose element has not gone. Only for the first segment.
   */
  int head(int hint) {
    int offset = hint > 0 && get(hint - 1) == TAKEN ? hint : 0;
    while (offset < LENGTH && isGone(get(offset))) {
      offset++;
    }
    return offset;
  }

  /** Returns how many elements were taken from the head to bring it to this offset. */
  long takenBefore(int offset) {
    long holesHere = offset == LENGTH ? holes : holes & ((1L << offset) - 1);
    return base + offset - holesBefore - Long.bitCount(holesHere);
  }
}
