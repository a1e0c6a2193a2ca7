package org.koopman.ask.internal.linear;

/** A complex number, for the few places where one is worked with at a time. */
final class Complex {
    final double re;
    final double im;

    Complex(double re, double im) {
        this.re = re;
        this.im = im;
    }

    Complex(double re) {
        this(re, 0);
    }

    Complex minus(Complex other) {
        return new Complex(re - other.re, im - other.im);
    }

    Complex times(Complex other) {
        return new Complex(re * other.re - im * other.im, re * other.im + im * other.re);
    }

    /** Smith's quotient, which scales by the divisor's larger part and so does not overflow. */
    Complex over(Complex divisor) {
        if (Math.abs(divisor.re) < Math.abs(divisor.im)) {
            return new Complex(im, -re).over(new Complex(divisor.im, -divisor.re));
        }
        double slope = divisor.im / divisor.re;
        double scale = divisor.im * slope + divisor.re;
        return new Complex((im * slope + re) / scale, (im - re * slope) / scale);
    }

    /** Writes the two parts of 1 / (re + i im) side by side. It needs an object only at extreme sizes. */
    static void invert(double re, double im, double[] out, int at) {
        double squares = re * re + im * im;
        if (squares > Double.MIN_NORMAL && squares < Double.POSITIVE_INFINITY) {
            double inverse = 1 / squares;
            out[at] = re * inverse;
            out[at + 1] = -im * inverse;
        } else {
            Complex inverse = new Complex(1).over(new Complex(re, im));
            out[at] = inverse.re;
            out[at + 1] = inverse.im;
        }
    }

    /** The sum of the parts' magnitudes. */
    double size() {
        return Math.abs(re) + Math.abs(im);
    }
}
