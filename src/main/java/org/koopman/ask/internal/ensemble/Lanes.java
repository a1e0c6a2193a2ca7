package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Maps many members, a block at a time and one to a SIMD lane. Each piece collects its members until they fill one. */
final class Lanes {
    private static final int BLOCK = 128;
    /** Fewer members than this in a piece are mapped one by one. */
    private static final int FEW = 24;

    private final Partition partition;
    private final int firstOutput;
    private final int dimension;
    private final double[] values = new double[BLOCK];
    private double[][] basis = new double[0][];
    private double[][] results;

    Lanes(Partition partition, int firstOutput, int dimension) {
        this.partition = partition;
        this.firstOutput = firstOutput;
        this.dimension = dimension;
    }

    /** The outputs of so many members, whose coordinates a source writes. */
    double[][] map(int count, ObjIntConsumer<double[]> source) {
        results = new double[count][];
        Block[] blocks = new Block[partition.pieces.length];
        double[] point = new double[partition.inputs.axes.length];
        for (int member = 0; member < count; member++) {
            source.accept(point, member);
            int p = partition.locate(point);
            blocks[p] = blocks[p] == null ? new Block(partition.pieces[p]) : blocks[p];
            blocks[p].add(member, point);
        }
        Arrays.stream(blocks).filter(Objects::nonNull).forEach(Block::flush);
        return results;
    }

    /** The members that wait in one piece. */
    private final class Block {
        private final Piece piece;
        private final SparsePolynomial flow;
        private final int[] members = new int[BLOCK];
        private final double[][] points;
        private int size;

        Block(Piece piece) {
            this.piece = piece;
            flow = piece.flow;
            points = Vectors.matrix(flow.dimension, BLOCK);
        }

        void add(int member, double[] point) {
            for (int k = 0; k < point.length; k++) {
                points[k][size] = point[k];
            }
            members[size++] = member;
            if (size == BLOCK) {
                flush();
            }
        }

        private double[] alone(int lane) {
            return piece.valueAt(Arrays.stream(points).mapToDouble(row -> row[lane]).toArray(), firstOutput, dimension);
        }

        void flush() {
            for (int lane = 0; lane < size; lane++) {
                results[members[lane]] = size < FEW ? alone(lane) : new double[dimension];
            }
            if (size >= FEW) {
                basis = basis.length < flow.terms() ? Vectors.matrix(flow.terms(), BLOCK) : basis;
                flow.basisAtAll(points, basis);
                for (int i = 0; i < dimension; i++) {
                    Vectors.combine(flow.coefficients[firstOutput + i], basis, 0, values);
                    for (int lane = 0; lane < size; lane++) {
                        results[members[lane]][i] = values[lane];
                    }
                }
            }
            size = 0;
        }
    }
}
